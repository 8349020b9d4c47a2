// The tests step of a real R CMD build and R CMD check.
import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { env, newDirectory } from '../workspace.mjs';

const BUILD_FLAGS = ['--no-build-vignettes', '--no-manual', '--no-resave-data'];
const CHECK_FLAGS = [
  '--ignore-vignettes',
  '--no-manual',
  '--no-examples',
  '--no-codoc',
  '--no-stop-on-test-error',
];
// Only the install and the tests matter here. None of these changes how a test runs.
const TURNED_OFF = [
  'FORCE_SUGGESTS',
  'CRAN_INCOMING',
  'USE_CODETOOLS',
  'RD_CONTENTS',
  'RD_STYLE',
  'RD_XREFS',
  'ASCII_CODE',
  'ASCII_DATA',
  'COMPACT_DATA',
  'EXECUTABLES',
  'PKG_SIZES',
  'DOC_SIZES',
  'DOT_INTERNAL',
  'UNSAFE_CALLS',
  'FF_CALLS',
];

/** @param {string} dir */
function quickCheckVariables(dir) {
  // Given repositories, the check reads their whole index to look for circular dependencies.
  const profile = join(dir, 'profile.R');
  writeFileSync(profile, 'options(repos = character())\n');
  const switches = TURNED_OFF.map((name) => [`_R_CHECK_${name}_`, 'false']);
  return { ...Object.fromEntries(switches), R_PROFILE_USER: profile };
}

/**
 * @param {string} dir
 * @param {RegExp} pattern
 */
const filesIn = (dir, pattern) => readdirSync(dir).filter((name) => pattern.test(name));

/**
 * @param {string} repository
 * @param {string} name
 * @param {Record<string, string>} variables More of the environment.
 * @returns {{ passed: boolean, logs: string[] }} There is a log for each script.
 */
export function check(repository, name, variables) {
  const cwd = newDirectory();
  const options = { cwd, env: { ...env, ...variables, ...quickCheckVariables(cwd) } };
  execFileSync('R', ['CMD', 'build', ...BUILD_FLAGS, repository], options);
  const archives = filesIn(cwd, /\.tar\.gz$/);
  // Its exit status also covers the other steps, so the verdict is read from the tests' files.
  const { stdout } = spawnSync('R', ['CMD', 'check', ...CHECK_FLAGS, ...archives], options);
  if (!stdout.includes('* checking tests ...')) {
    throw new Error(`R CMD check did not reach the tests:\n${stdout}`);
  }

  const testsDir = join(cwd, `${name}.Rcheck`, 'tests');
  const files = filesIn(testsDir, /\.Rout(\.fail)?$/);
  return {
    passed: !files.some((file) => file.endsWith('.fail')),
    logs: files.map((file) => readFileSync(join(testsDir, file), 'utf8')),
  };
}
