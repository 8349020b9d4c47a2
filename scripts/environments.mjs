// Programs from conda-forge. They take gigabytes and minutes, so all clones share them.
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

/**
 * `newest-r` has conda-forge's R, and `runner` has act and actionlint.
 * @typedef {'newest-r' | 'runner'} EnvironmentName
 */

const CACHE = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');

/** @param {EnvironmentName} name */
export const environment = (name) => join(CACHE, 'r-test-action-tests', name);

/**
 * A value for PATH, with the environment's programs first.
 * @param {EnvironmentName} name
 */
export const pathWith = (name) => join(environment(name), 'bin') + delimiter + process.env.PATH;

/** The variables that select the newest R. The user's libraries were built for another R. */
export const newestR = () => ({
  PATH: pathWith('newest-r'),
  R_LIBS: join(environment('newest-r'), 'frameworks'),
});
