import { expect, test } from 'vitest';
import { Sources } from '../../../src/read/source-finder.js';
import { directory } from '../../support/files.js';

test("a check's copy is mapped back, from Windows too", () => {
  const sources = new Sources(
    directory({ 'R/a.R': 'x\n', 'tests/b.R': 'x\n', 'inst/unit/c.R': 'x\n' }),
  );
  const printed = [
    'D:\\w\\p.Rcheck\\00_pkg_src\\p\\R\\a.R',
    '/w/p.Rcheck/tests_x64/b.R',
    '/w/p.Rcheck/p/unit/c.R',
    '/elsewhere/R/a.R',
  ];
  expect(printed.map((path) => sources.find(path, 1).file)).toEqual([
    'R/a.R',
    'tests/b.R',
    'inst/unit/c.R',
    undefined,
  ]);
});
