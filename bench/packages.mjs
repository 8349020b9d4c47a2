// Packages to measure, each in a repository that holds a pull request.
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { library, ROOT } from '../scripts/r-library.mjs';
import { env, newDirectory } from './workspace.mjs';

const IDENTITY = ['-c', 'user.name=Bench', '-c', 'user.email=bench@example.org'];

/**
 * @param {string} cwd
 * @param {...string} args
 */
export function git(cwd, ...args) {
  execFileSync('git', [...IDENTITY, ...args], { cwd, stdio: 'pipe' });
}

/** @param {string} dir */
export const rFilesIn = (dir) => readdirSync(dir).filter((name) => /\.r$/i.test(name));

/**
 * Commits a package as `main`, and on a branch adds a comment, so that the two sides differ.
 * @param {string} dir
 */
export function asPullRequest(dir) {
  const [file] = rFilesIn(join(dir, 'R'));
  if (file === undefined) throw new Error(`${dir} has no R file to change.`);
  git(dir, 'init', '--initial-branch', 'main');
  git(dir, 'add', '--all', '--force');
  git(dir, 'commit', '--message', 'Base');
  git(dir, 'switch', '--create', 'change');
  appendFileSync(join(dir, 'R', file), '\n# A change.\n');
  git(dir, 'commit', '--all', '--message', 'Change');
  return dir;
}

/**
 * Returns the directory that holds them, each under its name.
 * @param {string[]} names
 * @param {string[]} [extras] Packages to install besides those that they import.
 */
export function download(names, extras = []) {
  const dir = newDirectory();
  mkdirSync(library('bench'), { recursive: true });
  const script = join(ROOT, 'bench', 'download.R');
  const args = [script, dir, library('bench'), names.join(), ...extras];
  execFileSync('Rscript', args, { env, stdio: ['ignore', 'ignore', 'inherit'] });
  return dir;
}

/** @param {string} name */
export const cranPackage = (name) => asPullRequest(join(download([name]), name));

/** @param {string} dir */
export function versionOf(dir) {
  const description = readFileSync(join(dir, 'DESCRIPTION'), 'utf8');
  return /^Version:\s*(\S+)/m.exec(description)?.[1];
}
