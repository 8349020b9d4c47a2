// What crossing costs for a fix with one added test, and what a failure costs, with the base
// cached.
// Usage: node bench/crossing.mjs [--runs 3] [package...]
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { action } from './action.mjs';
import { insertStatement, runningLines } from './edits.mjs';
import { options } from './options.mjs';
import { cranPackage, git, versionOf } from './packages.mjs';
import { median, printHead, printRow } from './table.mjs';
import { newDirectory } from './workspace.mjs';

/** @type {Record<string, (check: string) => string>} */
const NEW_TEST = {
  testthat: (check) => `test_that("the fix", {\n  expect_true(${check})\n})`,
  testit: (check) => `assert("the fix", {\n  (${check})\n})`,
  tinytest: (check) => `expect_true(${check})`,
};

/**
 * The test goes into the file that takes the median time.
 * @param {string} repository
 * @param {string} name
 * @param {import('./action.mjs').SavedRun} run
 */
function addTest(repository, name, { head, fileSeconds = [] }) {
  const passing = head.tests.filter(({ status }) => status === 'passed');
  const times = fileSeconds.filter(([file]) => passing.some((test) => test.file === file));
  const files = times.filter(([file]) => /\.[rR]$/.test(file)).sort((a, b) => a[1] - b[1]);
  const [file = ''] = files[Math.floor(files.length / 2)] ?? [];
  const group = head.groups.find(({ dir }) => file.startsWith(`${dir}/`));
  const test = NEW_TEST[group?.framework ?? '']?.(`exists("is_fixed", asNamespace("${name}"))`);
  if (test === undefined) throw new Error(`${name} has no test file that a test can be added to.`);
  appendFileSync(join(repository, file), `\n${test}\n`);
}

/** @param {string} name */
function measure(name) {
  const repository = cranPackage(name);
  const starts = runningLines(repository).filter(({ startsBlock }) => startsBlock);
  const [line] = starts.toSorted((a, b) => a.hits - b.hits);
  if (!line) throw new Error('The tests run no line that can be changed.');
  appendFileSync(join(repository, line.file), '\nis_fixed <- function() TRUE\n');
  git(repository, 'commit', '--all', '--message', 'Fix');
  const cached = { base: 'main', 'cache-dir': newDirectory() };
  const { run } = action(repository, cached);

  const rounds = Array.from({ length: options.runs }, () => {
    const green = action(repository, cached);
    insertStatement(repository, line, 'stop("planted")');
    const red = action(repository, cached);
    git(repository, 'checkout', '--', '.');
    addTest(repository, name, run);
    const crossed = action(repository, cached);
    git(repository, 'checkout', '--', '.');
    const found = crossed.run.outputs['new-tests-failing-before'];
    if (found !== '1') throw new Error(`${name}: "${found}" new tests failed without the fix.`);
    return [green.seconds, crossed.seconds / green.seconds, red.seconds / green.seconds];
  });
  const medians = [0, 1, 2].map((column) => median(rounds.map((round) => round[column] ?? NaN)));
  printRow(`${name} ${versionOf(repository)}`, ...medians.map((value) => value.toFixed(2)));
  return medians;
}

printHead('Package', 'Seconds, base cached', 'With one added test', 'With a failure');
const rows = options.packages.map(measure);
const medians = [1, 2].map((column) => median(rows.map((row) => row[column] ?? NaN)));
printRow('**Median**', '', ...medians.map((value) => `**${value.toFixed(2)}**`));
