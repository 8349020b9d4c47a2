import { join } from 'node:path';
import { expect, test } from 'vitest';
import { reachOf } from '../../../src/input/checkout/reach.js';
import { isProjectAt, requireSomethingToTest } from '../../../src/input/project.js';
import { directory, type Files } from '../../support/files.js';

const NAMED = { DESCRIPTION: 'Package: study\n', 'R/a.R': '' };

test.each<[string, Files, boolean]>([
  ['no DESCRIPTION', { 'R/a.R': '' }, true],
  ['a NAMESPACE', { ...NAMED, NAMESPACE: '', 'tests/a.R': 'source("../R/a.R")' }, false],
  ['tests that source its files', { ...NAMED, 'tests/a.R': 'source("../R/a.R")' }, true],
  ['tests that load it', { ...NAMED, 'tests/a.R': 'source("b.R"); test_check("study")' }, false],
  ['tests that call into it', { ...NAMED, 'tests/a.R': 'source("b.R"); study::f()' }, false],
  ['a comment that names it', { ...NAMED, 'tests/a.R': '# library(study)\nsource("b.R")' }, true],
  ['tests that show neither', { ...NAMED, 'tests/a.R': 'f()' }, false],
])('a directory with %s', (_, files, isProject) => {
  expect(isProjectAt(directory(files))).toBe(isProject);
});

test('a script that make starts goes up from src/, and so stays inside the package', () => {
  const files = {
    'tools/winlibs.R': 'file.exists("../windows/zlib")',
    'src/Makevars.win': 'all:\n\tRscript ../tools/winlibs.R\n',
  };
  expect(reachOf({ root: directory(files), prefix: '' }).unserved).toEqual([]);
});

test('a workflow is told how to name its packages, and that a file is none', () => {
  const root = directory({ 'core/DESCRIPTION': '', 'r/app/DESCRIPTION': '' });
  expect(() => requireSomethingToTest(root, [])).toThrow(/package: \["core", "r\/app"\]/);
  expect(() => requireSomethingToTest(join(root, 'core/DESCRIPTION'), [])).toThrow(
    /not a directory/,
  );
});
