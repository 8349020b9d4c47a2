// Runs the programs that set-up needs, and words their failures.
import { spawnSync } from 'node:child_process';
import { ROOT } from '../r-library.mjs';

/** Its message is one line, with the cause and the remedy. */
export class SetupError extends Error {}

/**
 * @param {string} program
 * @param {...string} args
 */
export function succeeds(program, ...args) {
  return spawnSync(program, args, { stdio: 'ignore' }).status === 0;
}

/**
 * How a failed program ended, to follow its name.
 * @param {import('node:child_process').SpawnSyncReturns<unknown>} result
 */
export function endingOf({ error, signal, status }) {
  if (error) return `could not be run (${error.message})`;
  if (signal) return `was stopped by ${signal}`;
  return `exited with ${status}`;
}

/**
 * @param {string} program
 * @param {string[]} args
 * @param {{ goal: string, remedy: string }} wording The goal follows "Could not".
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
export function run(program, args, { goal, remedy }, options) {
  const result = spawnSync(program, args, { stdio: 'inherit', cwd: ROOT, ...options });
  if (result.status === 0) return;
  throw new SetupError(`Could not ${goal}: ${program} ${endingOf(result)}. ${remedy}`);
}
