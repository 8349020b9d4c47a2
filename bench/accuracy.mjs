// Plants failures at seeded random checks of real packages, and counts those found on their line.
// Usage: node bench/accuracy.mjs [--seed 1] [package...]
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../scripts/r-library.mjs';
import { action } from './action.mjs';
import { options } from './options.mjs';
import { cranPackage, git } from './packages.mjs';
import { printHead, printRow } from './table.mjs';
import { env, newDirectory } from './workspace.mjs';

/**
 * @typedef {object} Check
 * @property {string} file
 * @property {string} kind `testit` or `expect`.
 * @property {number} line
 * @property {number} column
 * @property {number} endLine
 * @property {number} endColumn
 */

/** @typedef {{ planted: number, exact: number, elsewhere: number }} Tally */

const PLANTS = 100;
const LEAST_EXACT_SHARE = 0.99;

/** @param {{ file?: string, line?: number }} place */
const placeOf = ({ file, line }) => `${file}:${line}`;

/**
 * @param {string} row A line from checks.R.
 * @returns {Check}
 */
function readCheck(row) {
  const [file = '', kind = '', line, column, endLine, endColumn] = row.split('\t');
  return {
    file,
    kind,
    line: Number(line),
    column: Number(column),
    endLine: Number(endLine),
    endColumn: Number(endColumn),
  };
}

/**
 * Every check of the package, in a seeded random order.
 * @param {string} dir
 */
function checksOf(dir) {
  const args = [join(ROOT, 'bench', 'checks.R'), String(options.seed)];
  const table = execFileSync('Rscript', args, { cwd: dir, env, encoding: 'utf8' });
  return table.trim().split('\n').map(readCheck);
}

/**
 * A check that fails, over the same lines. It first notes that it was reached.
 * @param {Check} check
 */
function failingCode(check) {
  const note = `cat("${placeOf(check)}\\n", file = Sys.getenv("BENCH_REACHED"), append = TRUE)`;
  const padding = '\n'.repeat(check.endLine - check.line);
  const caller = check.kind === 'testit' ? '' : 'expect_true';
  return `${caller}(!is.null(${note})${padding})`;
}

/**
 * @param {string} dir
 * @param {Check} check
 */
function plant(dir, check) {
  const path = join(dir, check.file);
  const lines = readFileSync(path, 'utf8').split('\n');
  // R's columns count characters, not UTF-16 units.
  const firstLine = [...(lines[check.line - 1] ?? '')];
  const lastLine = [...(lines[check.endLine - 1] ?? '')];
  const before = firstLine.slice(0, check.column - 1).join('');
  const after = lastLine.slice(check.endColumn).join('');
  const lineCount = check.endLine - check.line + 1;
  lines.splice(check.line - 1, lineCount, before + failingCode(check) + after);
  writeFileSync(path, lines.join('\n'));
}

/**
 * Plants the checks, runs the action, and restores the files.
 * @param {string} dir
 * @param {Check[]} batch
 */
function tryBatch(dir, batch) {
  const reachedFile = join(newDirectory(), 'reached');
  writeFileSync(reachedFile, '');
  for (const check of batch.toSorted((a, b) => b.line - a.line)) plant(dir, check);
  const { run } = action(dir, { coverage: 'false' }, { BENCH_REACHED: reachedFile });
  git(dir, 'checkout', '--', '.');

  const problems = run.head.tests.flatMap((test) => test.problems);
  const errors = problems.filter(({ level }) => level === 'error');
  const reported = errors.map(placeOf);
  const noted = readFileSync(reachedFile, 'utf8').split('\n');
  const reached = batch.map(placeOf).filter((place) => noted.includes(place));
  const missed = reached.filter((place) => !reported.includes(place));
  const plantedErrors = errors.filter(({ message }) => message.includes('BENCH_REACHED'));
  const strays = plantedErrors.filter(({ file }) => !batch.some((check) => check.file === file));
  const tally = {
    planted: reached.length,
    exact: reached.length - missed.length,
    elsewhere: strays.length,
  };
  return { tally, missed };
}

/** @returns {Tally} */
const emptyTally = () => ({ planted: 0, exact: 0, elsewhere: 0 });

/**
 * @param {Tally} total
 * @param {Tally} part
 */
function addTo(total, part) {
  total.planted += part.planted;
  total.exact += part.exact;
  total.elsewhere += part.elsewhere;
}

/**
 * @param {string} name
 * @param {number} wanted
 */
function measure(name, wanted) {
  const dir = cranPackage(name);
  const checks = checksOf(dir);
  const tally = emptyTally();
  const missed = [];
  // A check that never runs, as in a skipped test, is no planted failure, so others are drawn until
  // there are enough.
  while (tally.planted < wanted && checks.length > 0) {
    const batch = checks.splice(0, wanted - tally.planted);
    const result = tryBatch(dir, batch);
    addTo(tally, result.tally);
    missed.push(...result.missed);
  }
  return { tally, missed };
}

const total = emptyTally();
printHead('Package', 'Planted', 'On the exact line', 'In another file', 'Missed');
for (const [index, name] of options.packages.entries()) {
  const packagesLeft = options.packages.length - index;
  const share = Math.ceil((PLANTS - total.planted) / packagesLeft);
  const { tally, missed } = measure(name, share);
  addTo(total, tally);
  printRow(name, tally.planted, tally.exact, tally.elsewhere, missed.join(', '));
}
printRow('**All**', total.planted, total.exact, total.elsewhere, '');
if (total.exact < LEAST_EXACT_SHARE * total.planted || total.elsewhere > 0) process.exitCode = 1;
