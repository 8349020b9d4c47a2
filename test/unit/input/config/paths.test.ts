import { realpathSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { readConfig } from '../../../../src/input/config/config.js';
import { withPaths } from '../../../../src/input/config/paths.js';
import { directory } from '../../../support/files.js';

const FILES = [
  'tests/stray.R',
  'notes/a.txt',
  ...['DESCRIPTION', 'R/a.R', 'inst/tinytest/test_b.R'].map((path) => `pkg/${path}`),
  ...['helper.R', 'test-a+b.R'].map((name) => `pkg/tests/testthat/${name}`),
  'app/tests/testthat/test-a.R',
];

function chosen(from: string, paths: string[], inputs: Record<string, string> = {}) {
  const root = realpathSync.native(directory(Object.fromEntries(FILES.map((path) => [path, '']))));
  const cwd = join(root, from);
  const config = withPaths(
    readConfig((name) => inputs[name], cwd),
    paths,
    cwd,
  );
  return { ...config, directory: relative(root, config.directory) };
}

test.each<[string, string[], string, string[]?]>([
  ['pkg/tests/testthat', [], 'pkg'],
  ['pkg/R', [], 'pkg'],
  ['app/tests/testthat', [], 'app'],
  ['notes', [], 'notes'],
  ['', ['pkg/R'], 'pkg'],
  ['pkg', ['tests/testthat'], 'pkg', ['tests/testthat']],
  ['pkg/tests/testthat', ['test-a+b.R'], 'pkg', ['tests/testthat/test-a+b.R']],
  ['', ['pkg/inst/tinytest/test_b.R'], 'pkg', ['inst/tinytest/test_b.R']],
])('from %j, %j means %j and %j', (from, paths, root, tests) => {
  const { directory: found, namedTests } = chosen(from, paths);
  expect([found, namedTests]).toEqual([root, tests]);
});

test("a file's name is no pattern", () => {
  const pattern = new RegExp(chosen('pkg', ['tests/testthat/test-a+b.R']).filter ?? '');
  const names = ['test-a+b.R', 'test-aab.R', 'test-a+b.Rmd'];
  expect(names.map((name) => pattern.test(`tests/testthat/${name}`))).toEqual([true, false, false]);
});

test.each([
  [['pkg/R/a.R'], /not a test file/],
  [['pkg/tests/testthat/helper.R'], /not a test file/],
  [['pkg/tests/testthat/test-z.R'], /does not exist/],
  [['pkg', 'app'], /one package at a time/],
  [['pkg/tests/testthat'], /not both/],
])('%j is refused', (paths, message) => {
  expect(() => chosen('', paths, { filter: 'a' })).toThrow(message);
});
