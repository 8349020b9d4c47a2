// Runs the built action, and measures it.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../scripts/r-library.mjs';
import { env, newDirectory } from './workspace.mjs';

/**
 * @typedef {import('../src/shared/model.js').Run & { outputs: Record<string, string> }} SavedRun
 */

/**
 * @typedef {object} Step
 * @property {number | null} status
 * @property {SavedRun} run
 * @property {number} seconds From start to end, with R.
 * @property {number} ownSeconds Node's CPU time.
 * @property {number} megabytes Node's peak memory.
 */

const ACTION = join(ROOT, 'dist', 'action', 'index.js');
const USAGE_RECORDER = pathToFileURL(join(ROOT, 'bench', 'usage.mjs')).href;

/** Returns a function that gives the seconds since this call. */
export function stopwatch() {
  const start = performance.now();
  return () => (performance.now() - start) / 1000;
}

/** @param {Record<string, string>} inputs */
function inputVariables(inputs) {
  const entries = Object.entries(inputs).map(([name, value]) => [
    `INPUT_${name.toUpperCase()}`,
    value,
  ]);
  return Object.fromEntries(entries);
}

/**
 * @param {string} runnerTemp
 * @returns {SavedRun}
 */
function savedRun(runnerTemp) {
  const candidates = readdirSync(runnerTemp).map((name) => join(runnerTemp, name, 'report.json'));
  const report = candidates.find((file) => existsSync(file));
  if (report === undefined) throw new Error('The action wrote no report.');
  return JSON.parse(readFileSync(report, 'utf8'));
}

/**
 * It runs as a step of a push, which needs no GitHub.
 * @param {string} cwd
 * @param {Record<string, string>} inputs
 * @param {Record<string, string>} [variables] More of the environment.
 * @returns {Step}
 */
export function action(cwd, inputs, variables = {}) {
  const temp = newDirectory();
  const files = {
    GITHUB_OUTPUT: join(temp, 'output'),
    GITHUB_STEP_SUMMARY: join(temp, 'summary'),
    BENCH_USAGE: join(temp, 'usage'),
  };
  for (const file of Object.values(files)) writeFileSync(file, '');
  const stepEnv = {
    ...env,
    ...variables,
    ...files,
    ...inputVariables(inputs),
    RUNNER_TEMP: temp,
    GITHUB_EVENT_NAME: 'push',
    GITHUB_REPOSITORY: 'bench/bench',
  };
  const args = ['--import', USAGE_RECORDER, ACTION];

  const elapsed = stopwatch();
  const { status } = spawnSync(process.execPath, args, { cwd, stdio: 'ignore', env: stepEnv });
  const seconds = elapsed();

  const run = savedRun(temp);
  const { ownSeconds, megabytes } = JSON.parse(readFileSync(files.BENCH_USAGE, 'utf8'));
  return { status, run, seconds, ownSeconds, megabytes };
}
