// Plants bugs in real packages, among harmless edits, and counts how often their line is named.
// Usage: node bench/bugs.mjs [--seed 1] [package...]
import fc from 'fast-check';
import { action } from './action.mjs';
import { insertStatement, replaceLine, runningLines } from './edits.mjs';
import { options } from './options.mjs';
import { cranPackage, git } from './packages.mjs';
import { printHead, printRow } from './table.mjs';
import { newDirectory } from './workspace.mjs';

/** @typedef {import('./edits.mjs').Line} Line */

const PACKAGES =
  options.named.length > 0 ? options.named : ['prettyunits', 'zeallot', 'lumberjack'];
const BUGS = 50;
const HARMLESS_EDITS = 4;
/** @type {[RegExp, string][]} */
const MUTATIONS = [
  [/ == /, ' != '],
  [/ != /, ' == '],
  [/ < /, ' >= '],
  [/ > /, ' <= '],
  [/ \+ /, ' - '],
  [/ \* /, ' / '],
  [/ && /, ' || '],
  [/\bif \(!/, 'if ('],
  [/\bif \((?=is\.)/, 'if (!'],
  [/\bTRUE\b/, 'FALSE'],
];

/** @param {Line} line */
function mutated({ text }) {
  const found = MUTATIONS.find(([pattern]) => pattern.test(text));
  return found && text.replace(...found);
}

/**
 * @param {Line[]} lines
 * @param {number} seed
 */
function shuffled(lines, seed) {
  const orders = fc.shuffledSubarray(lines, { minLength: lines.length });
  return fc.sample(orders, { seed, numRuns: 1, unbiased: true })[0] ?? [];
}

/**
 * Undefined if no test catches the bug.
 * @param {string} dir
 * @param {Line} bug
 * @param {Line[]} others
 * @param {string} cacheDir
 */
function tryBug(dir, bug, others, cacheDir) {
  replaceLine(dir, bug, mutated(bug) ?? '');
  for (const other of others) insertStatement(dir, other, 'invisible(0)');
  const { run } = action(dir, { base: 'main', 'cache-dir': cacheDir, timeout: '1' });
  git(dir, 'checkout', '--', '.');

  const failures = run.head.tests.filter(({ origin }) => origin === 'new');
  if (failures.length === 0) return undefined;
  const naming = failures.filter(({ ranChanged }) =>
    ranChanged?.some(({ file, line }) => file === bug.file && line === bug.line),
  );
  return { bug, failures: failures.length, naming: naming.length };
}

/**
 * @param {string} name
 * @param {number} wanted
 */
function measure(name, wanted) {
  const dir = cranPackage(name);
  const cacheDir = newDirectory();
  const lines = runningLines(dir);
  const caught = [];
  for (const [index, bug] of shuffled(lines.filter(mutated), options.seed).entries()) {
    if (caught.length === wanted) break;
    const starts = lines.filter((line) => line.startsBlock && line !== bug);
    const others = shuffled(starts, options.seed + index).slice(0, HARMLESS_EDITS);
    const result = tryBug(dir, bug, others, cacheDir);
    if (result) caught.push(result);
  }
  return caught;
}

/**
 * @param {string} title
 * @param {ReturnType<typeof measure>} caught
 */
function printTally(title, caught) {
  const missed = caught.filter(({ naming }) => naming === 0);
  const failures = caught.reduce((total, result) => total + result.failures, 0);
  const naming = caught.reduce((total, result) => total + result.naming, 0);
  const places = missed.map(({ bug }) => `${bug.file}:${bug.line}`).join(', ');
  printRow(title, caught.length, caught.length - missed.length, `${naming} of ${failures}`, places);
}

printHead('Package', 'Bugs caught', 'Line named', 'Failures that name it', 'Missed');
const all = [];
for (const [index, name] of PACKAGES.entries()) {
  const caught = measure(name, Math.ceil((BUGS - all.length) / (PACKAGES.length - index)));
  printTally(name, caught);
  all.push(...caught);
}
printTally('**All**', all);
