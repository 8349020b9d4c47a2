// How the action's own time and memory grow with a suite, and with a log.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { action } from './action.mjs';
import { peakDisk } from './disk.mjs';
import { moveEverything, packageOfFunctions, syntheticPackage } from './synthetic.mjs';
import { printHead, printRow } from './table.mjs';
import { newDirectory } from './workspace.mjs';

const SUITE_SIZES = {
  files: 100,
  tests: 1000,
  failures: 300,
  lines: 2000,
  'tests, all moved': 1000,
  'functions, all moved': 2000,
};

const LOG_FILE = 'testthat.Rout.fail';
const LOG_ENDING = `
── Failure ('test-a.R:2:3'): works ───────
Expected \`x\` to be TRUE.

[ FAIL 1 | WARN 0 | SKIP 0 | PASS 1 ]
Execution halted
`;
const NEAR_MATCHES = `── Failure (${'a:1 at '.repeat(550)}\nError from ${' '.repeat(3900)}\n`;
// Each chunk is about a megabyte.
const LOGS = [
  {
    name: '100 MB of ordinary lines',
    chunk: '[1] 0.1234567 0.7654321 — some output of a test\n'.repeat(20_000),
    chunks: 100,
  },
  { name: 'one line of 10 MB', chunk: "── Failure ('a at b#1 ".repeat(40_000), chunks: 10 },
  { name: '10 MB of long lines that nearly match', chunk: NEAR_MATCHES.repeat(128), chunks: 10 },
];

/** @param {import('./action.mjs').Step} step */
function costOf({ seconds, ownSeconds, megabytes }) {
  return `${ownSeconds.toFixed(1)} s of ${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`;
}

/**
 * @param {number} from
 * @param {number} to
 */
const growth = (from, to) => `${(to / from).toFixed(1)}×`;

/**
 * @param {string} what
 * @param {number} count
 */
function runSuite(what, count) {
  if (what.endsWith('all moved')) {
    const isTests = what.startsWith('tests');
    const moved = isTests ? syntheticPackage({ tests: count }) : packageOfFunctions(count);
    moveEverything(moved, isTests ? 'tests/testit' : 'R', isTests ? 'test-moved' : 'moved');
    const step = action(moved, { base: 'main' });
    const { 'lost-lines': lines, 'lost-tests': tests } = step.run.outputs;
    if (lines !== '0' || tests !== '0')
      throw new Error(`Moving lost "${lines}" lines and "${tests}" tests.`);
    return step;
  }
  const dir = syntheticPackage({ [what]: count });
  return what === 'failures' ? action(dir, {}) : action(dir, { base: 'main' });
}

/**
 * @param {string} chunk
 * @param {number} chunks
 */
function readLog(chunk, chunks) {
  const dir = newDirectory();
  const log = join(dir, LOG_FILE);
  for (let written = 0; written < chunks; written++) appendFileSync(log, chunk);
  appendFileSync(log, LOG_ENDING);
  return action(dir, { results: LOG_FILE });
}

printHead(
  'Suite',
  "Node's CPU time, of the whole; its memory",
  'With ten times as many',
  "Growth of Node's time",
  'Of the whole',
);
for (const [what, count] of Object.entries(SUITE_SIZES)) {
  const small = runSuite(what, count);
  const large = runSuite(what, count * 10);
  printRow(
    `${count} ${what}`,
    costOf(small),
    costOf(large),
    growth(small.ownSeconds, large.ownSeconds),
    growth(small.seconds, large.seconds),
  );
}

printHead('Log', 'Time', "Node's memory", 'Failures found');
for (const { name, chunk, chunks } of LOGS) {
  const { seconds, megabytes, run } = readLog(chunk, chunks);
  printRow(name, `${seconds.toFixed(1)} s`, `${megabytes.toFixed(0)} MB`, run.outputs.failed);
}

printHead('100 MB of fixtures in', 'Peak of the temporary directory');
for (const dir of ['tests/testit', 'inst/extdata']) {
  printRow(dir, `${peakDisk(`${dir}/large.bin`, 100)} MB`);
}
