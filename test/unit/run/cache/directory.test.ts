import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Cache } from '../../../../src/run/cache/directory.js';
import { directory } from '../../../support/files.js';
import { aSide, failing, listing } from '../../../support/runs.js';

const key = (number: number) => String(number).padStart(64, '0');

test('an entry comes back without its messages, and a damaged one is a miss', () => {
  const dir = directory();
  const cache = new Cache(dir);
  cache.writeSide(key(1), aSide({ tests: [failing('a', 'private')], coverage: [listing('f+-')] }));
  expect(cache.readSide(key(1))).toMatchObject({
    tests: [{ name: 'a', problems: [] }],
    coverage: [listing('f+-')],
  });
  writeFileSync(join(dir, readdirSync(dir)[0]), 'damaged');
  expect(cache.readSide(key(1))).toBeUndefined();
});

test("the directory stays bounded, and others' files stay", () => {
  const dir = directory({ 'notes.txt': '' });
  for (let number = 0; number < 30; number++) new Cache(dir).writeSide(key(number), aSide());
  expect(readdirSync(dir)).toHaveLength(21);
  expect(readdirSync(dir)).toContain('notes.txt');
});
