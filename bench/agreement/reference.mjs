// R's own answers for a package. They are kept, since they do not depend on the action.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/r-library.mjs';
import { stopwatch } from '../action.mjs';
import { covr } from '../baseline.mjs';
import { versionOf } from '../packages.mjs';
import { check } from './check.mjs';

/**
 * @typedef {object} Reference
 * @property {boolean} passed
 * @property {string[]} logs
 * @property {string} percent Empty if covr gives none, as when a test fails.
 * @property {number} seconds
 */

const R_VERSION = execFileSync('Rscript', ['-e', 'cat(format(getRversion()))']).toString();
const CACHE = join(ROOT, '.r-library', 'agreement', `R-${R_VERSION}`);

/**
 * @param {string} repository
 * @param {string} name
 * @param {Record<string, string>} variables More of the environment.
 * @returns {Reference}
 */
export function referenceFor(repository, name, variables) {
  const key = [name, versionOf(repository), ...Object.entries(variables).flat()].join('_');
  const file = join(CACHE, `${key}.json`);
  if (existsSync(file)) return JSON.parse(readFileSync(file, 'utf8'));

  const elapsed = stopwatch();
  const { passed, logs } = check(repository, name, variables);
  const { percent } = covr(repository, 'change', variables);
  const reference = { passed, logs, percent, seconds: elapsed() };
  mkdirSync(CACHE, { recursive: true });
  writeFileSync(file, JSON.stringify(reference));
  return reference;
}
