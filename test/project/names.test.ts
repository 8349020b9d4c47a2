// A reader who has learnt what a name means must not meet it again with another meaning.
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';
import { groupsOf } from '../../src/shared/collections.js';
import { ROOT } from '../support/files.js';
import { readOwn } from '../support/workflows.js';

test.each([
  ['types', /^(?:export )?(?:interface|type|class) (\w+)/gm],
  ['exported values', /^export (?:async )?(?:function\*?|const) (\w+)/gm],
])('no two %s have one name', (_, declaration) => {
  const declared = globSync('src/**/*.ts', { cwd: ROOT }).flatMap((file) =>
    [...readOwn(file).matchAll(declaration)].map(([, name]) => ({ name, file })),
  );
  expect(declared).not.toEqual([]);
  const namesakes = groupsOf(declared, ({ name }) => name).filter((same) => same.length > 1);
  expect(namesakes).toEqual([]);
});
