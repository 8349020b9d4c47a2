// How the action's own time and memory grow with a suite, and with a log.
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { action, asPullRequest, newDirectory, printHead, printRow } from './packages.mjs';

const times = (count, text) => Array.from({ length: count }, (_, index) => text(index)).join('');

function synthetic({ files = 1, tests = 1, failures = 0, lines = 1 }) {
  const dir = newDirectory();
  const write = (name, text) => {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), text);
  };
  const functions = Math.ceil(lines / 20);
  write('DESCRIPTION', 'Package: big\nVersion: 1.0\n');
  write('NAMESPACE', '');
  for (let file = 0; file * 20 < functions; file++) {
    write(
      `R/f${file}.R`,
      times(
        Math.min(20, functions - file * 20),
        (index) =>
          `f${file * 20 + index} <- function(x) {\n${times(20, () => '  x <- x + 1\n')}}\n`,
      ),
    );
  }
  write('tests/all.R', 'library(testit)\ntest_pkg("big")\n');
  write(
    'tests/testit/test-lines.R',
    `assert("lines", {\n${times(functions, (index) => `  (f${index}(0) == 20)\n`)}})\n`,
  );
  write(
    'tests/testit/test-tests.R',
    times(tests, (index) => `assert("test ${index}", {\n  (TRUE)\n})\n`) +
      times(failures, (index) => `assert("failure ${index}", {\n  (${index} %==% -1)\n})\n`),
  );
  for (let file = 0; file < files; file++)
    write(`tests/testit/test-${file}.R`, `assert("file ${file}", (TRUE))\n`);
  return asPullRequest(dir);
}

const cost = ({ seconds, ownSeconds, megabytes }) =>
  `${ownSeconds.toFixed(1)} s of ${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`;

printHead(
  'Suite',
  "Node's CPU time, of the whole; its memory",
  'With ten times as many',
  "Growth of Node's time",
  'Of the whole',
);
for (const [what, count] of Object.entries({
  files: 100,
  tests: 1000,
  failures: 300,
  lines: 2000,
})) {
  const [small, large] = [count, count * 10].map((size) =>
    action(synthetic({ [what]: size }), what === 'failures' ? {} : { base: 'main' }),
  );
  printRow(
    `${count} ${what}`,
    cost(small),
    cost(large),
    `${(large.ownSeconds / small.ownSeconds).toFixed(1)}×`,
    `${(large.seconds / small.seconds).toFixed(1)}×`,
  );
}

const FAILURE =
  "── Failure ('test-a.R:2:3'): works ───────\nExpected `x` to be TRUE.\n\n[ FAIL 1 | WARN 0 | SKIP 0 | PASS 1 ]\nExecution halted\n";
const logs = {
  '100 MB of ordinary lines': [
    '[1] 0.1234567 0.7654321 — some output of a test\n'.repeat(20_000),
    100,
  ],
  'one line of 10 MB': ["── Failure ('a at b#1 ".repeat(40_000), 10],
  '10 MB of long lines that nearly match': [
    `── Failure (${'a:1 at '.repeat(550)}\nError from ${' '.repeat(3900)}\n`.repeat(128),
    10,
  ],
};
printHead('Log', 'Time', "Node's memory", 'Failures found');
for (const [name, [megabyte, count]] of Object.entries(logs)) {
  const dir = newDirectory();
  for (let written = 0; written < count; written++)
    appendFileSync(join(dir, 'testthat.Rout.fail'), megabyte);
  appendFileSync(join(dir, 'testthat.Rout.fail'), `\n${FAILURE}`);
  const { seconds, megabytes, run } = action(dir, { results: 'testthat.Rout.fail' });
  printRow(name, `${seconds.toFixed(1)} s`, `${megabytes.toFixed(0)} MB`, run.outputs.failed);
}
