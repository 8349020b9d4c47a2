// A made-up testit package of any size.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { asPullRequest, git } from './packages.mjs';
import { newDirectory } from './workspace.mjs';

const LINES_PER_FUNCTION = 20;
const FUNCTIONS_PER_FILE = 20;
const MOVED_PER_FILE = 170;

/**
 * @param {number} count
 * @param {(index: number) => string} textOf
 */
function times(count, textOf) {
  return Array.from({ length: count }, (_, index) => textOf(index)).join('');
}

/** @param {number} index */
function functionSource(index) {
  const body = '  x <- x + 1\n'.repeat(LINES_PER_FUNCTION);
  return `f${index} <- function(x) {\n${body}}\n`;
}

/**
 * @param {string} dir
 * @param {string} name
 * @param {string} text
 */
function write(dir, name, text) {
  mkdirSync(dirname(join(dir, name)), { recursive: true });
  writeFileSync(join(dir, name), text);
}

/**
 * Writes that many lines of code, and a test that runs them all.
 * @param {string} dir
 * @param {number} lines
 */
function writeCode(dir, lines) {
  const functions = Math.ceil(lines / LINES_PER_FUNCTION);
  for (let file = 0; file * FUNCTIONS_PER_FILE < functions; file++) {
    const first = file * FUNCTIONS_PER_FILE;
    const count = Math.min(FUNCTIONS_PER_FILE, functions - first);
    const source = times(count, (index) => functionSource(first + index));
    write(dir, `R/f${file}.R`, source);
  }
  const checks = times(functions, (index) => `  (f${index}(0) == ${LINES_PER_FUNCTION})\n`);
  write(dir, 'tests/testit/test-lines.R', `assert("lines", {\n${checks}})\n`);
}

/** @param {{ files?: number, tests?: number, failures?: number, lines?: number }} size */
export function syntheticPackage({ files = 1, tests = 1, failures = 0, lines = 1 }) {
  const dir = newDirectory();
  write(dir, 'DESCRIPTION', 'Package: big\nVersion: 1.0\n');
  write(dir, 'NAMESPACE', '');
  write(dir, 'tests/all.R', 'library(testit)\ntest_pkg("big")\n');
  writeCode(dir, lines);

  const passing = times(tests, (index) => `assert("test ${index}", {\n  (TRUE)\n})\n`);
  const failing = times(
    failures,
    (index) => `assert("failure ${index}", {\n  (${index} %==% -1)\n})\n`,
  );
  write(dir, 'tests/testit/test-tests.R', passing + failing);

  for (let file = 0; file < files; file++) {
    write(dir, `tests/testit/test-${file}.R`, `assert("file ${file}", (TRUE))\n`);
  }
  return asPullRequest(dir);
}

/**
 * Deals the definitions in `from` to other files, in the opposite order.
 * @param {string} dir
 * @param {string} from
 * @param {string} stem
 */
export function moveEverything(dir, from, stem) {
  const files = readdirSync(join(dir, from)).map((name) => join(dir, from, name));
  const definitions = files.flatMap((file) => readFileSync(file, 'utf8').split(/^(?=\w)/m));
  for (const file of files) rmSync(file);
  definitions.reverse();
  for (let file = 0; definitions.length > 0; file++) {
    write(dir, `${from}/${stem}${file}.R`, definitions.splice(0, MOVED_PER_FILE).join(''));
  }
}

/** @param {number} count */
export function packageOfFunctions(count) {
  const dir = syntheticPackage({});
  git(dir, 'switch', 'main');
  write(
    dir,
    'R/g.R',
    times(count, (index) => `g${index} <- function(x) {\n  x + ${index}\n}\n`),
  );
  git(dir, 'add', '--all');
  git(dir, 'commit', '--message', 'Functions');
  return dir;
}
