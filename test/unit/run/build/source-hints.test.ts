// What a look at the code tells before anything runs.
import { expect, test } from 'vitest';
import { hintsFor } from '../../../../src/run/build/source-hints.js';
import { directory } from '../../../support/files.js';

test.each([
  ['callr::r(function() 1)', true],
  ['shinytest2::test_app()', true],
  ['install.packages("fixture", repos = NULL)', true],
  ['pkgbuild::build("fixture")', true],
  ['system2("ls")', true],
  ['system.file("a.csv")', false],
  ['# callr is not used', false],
])('%s may start a process: %s', (code, mayStart) => {
  const { startingProcesses } = hintsFor(directory({ 'tests/a.R': `${code}\n` }), []);
  expect(startingProcesses).toEqual(mayStart ? ['tests/a.R'] : []);
});
