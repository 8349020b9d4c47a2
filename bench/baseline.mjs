// What a maintainer does without the action, and whether the action's results agree with it.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { stopwatch } from './action.mjs';
import { git, rFilesIn } from './packages.mjs';
import { env, newDirectory } from './workspace.mjs';

const COVR_CODE = 'cat(sprintf("%.2f", covr::percent_coverage(covr::package_coverage())))';

/**
 * @param {string} repository
 * @param {string} branch
 */
export function checkout(repository, branch) {
  const dir = newDirectory();
  git(dir, 'clone', '--branch', branch, repository, '.');
  return dir;
}

/**
 * As R CMD check runs it, which leaves its output for later scripts.
 * @param {string} file
 * @param {string} cwd
 * @param {NodeJS.ProcessEnv} testEnv
 */
function runScript(file, cwd, testEnv) {
  const outputFile = file.replace(/r$/i, 'Rout');
  const args = ['CMD', 'BATCH', '--vanilla', file, outputFile];
  const { status } = spawnSync('R', args, { cwd, env: testEnv });
  return { status, output: readFileSync(join(cwd, outputFile), 'utf8') };
}

/**
 * Installs the package, and runs its scripts in `tests`.
 * @param {string} repository
 * @param {string} name
 */
function plainRun(repository, name) {
  const dir = checkout(repository, 'change');
  const library = newDirectory();
  const cwd = join(dir, 'tests');
  const testEnv = {
    ...env,
    R_LIBS: library + delimiter + env.R_LIBS,
    _R_CHECK_PACKAGE_NAME_: name,
    LANGUAGE: 'C',
    LC_COLLATE: 'C',
  };
  const elapsed = stopwatch();
  const install = spawnSync('R', ['CMD', 'INSTALL', '-l', library, dir], { env });
  const scripts = rFilesIn(cwd).map((file) => runScript(file, cwd, testEnv));
  const passed = [install, ...scripts].every(({ status }) => status === 0);
  const log = scripts.map(({ output }) => output).join('\n');
  return { passed, log, scriptCount: scripts.length, seconds: elapsed() };
}

/**
 * @param {string} repository
 * @param {string} branch
 * @param {Record<string, string>} [variables] More of the environment.
 */
export function covr(repository, branch, variables = {}) {
  const cwd = checkout(repository, branch);
  const covrEnv = { ...env, ...variables };
  const elapsed = stopwatch();
  const { stdout } = spawnSync('Rscript', ['-e', COVR_CODE], {
    cwd,
    env: covrEnv,
    encoding: 'utf8',
  });
  // Before the figure, R prints how any script's output differs from its saved output.
  const percent = stdout.split('\n').at(-1) ?? '';
  return { percent, seconds: elapsed() };
}

/**
 * @param {string} repository
 * @param {string} name
 */
export function runBaseline(repository, name) {
  const plain = plainRun(repository, name);
  const head = covr(repository, 'change');
  const base = covr(repository, 'main');
  return { plain, head, base, seconds: plain.seconds + head.seconds + base.seconds };
}

/**
 * The count that each framework prints, and ours of the same thing: checks, results, or files.
 * @param {ReturnType<typeof plainRun>} plain
 * @param {import('../src/shared/model.js').Test[]} allTests
 */
function counts({ log, scriptCount }, allTests) {
  const tests = allTests.filter(({ group }) => group !== 'scripts');
  if (tests.length === 0) return { theirs: scriptCount, ours: allTests.length };

  const testthat = [...log.matchAll(/\[ FAIL (\d+) .* PASS (\d+) \]/g)].at(-1);
  if (testthat) {
    const [, failed, passed] = testthat;
    const checks = tests.reduce((total, test) => total + (test.frameworkChecks ?? test.checks), 0);
    return { theirs: Number(failed) + Number(passed), ours: checks };
  }

  const tinytest = /All ok, (\d+) results|out of (\d+) tests failed/.exec(log);
  if (tinytest) {
    const results = tests.filter(({ status }) => status !== 'skipped');
    return { theirs: Number(tinytest[1] ?? tinytest[2]), ours: results.length };
  }

  const testitFiles = log.match(/^Testing .*\.\.\. /gm);
  const files = new Set(tests.map(({ file }) => file));
  return { theirs: testitFiles?.length, ours: files.size };
}

/**
 * @param {ReturnType<typeof runBaseline>} baseline
 * @param {import('./action.mjs').Step} step
 */
export function disagreements({ plain, head, base }, { status, run }) {
  /** @type {{ what: string, theirs: unknown, ours: unknown }[]} */
  const comparisons = [
    { what: 'passed:', theirs: plain.passed, ours: status === 0 },
    { what: 'count', ...counts(plain, run.head.tests) },
  ];
  const bothMeasured = run.head.coverage !== undefined && head.percent !== '';
  if (bothMeasured) {
    comparisons.push(
      { what: 'coverage', theirs: head.percent, ours: run.outputs.coverage },
      { what: 'base', theirs: base.percent, ours: run.outputs['base-coverage'] },
    );
  }
  const different = comparisons.filter(({ theirs, ours }) => theirs !== ours);
  return different.map(({ what, theirs, ours }) => `${what} ${ours}, not ${theirs}`);
}
