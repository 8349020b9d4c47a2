// Packages to measure, each in a repository that holds a pull request.
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdirSync, readdirSync } from 'node:fs';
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
 * Commits a package as `main`, and on a branch adds a comment to one of its R files.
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

/** @param {string} name */
export function cranPackage(name) {
  const dir = newDirectory();
  mkdirSync(library('bench'), { recursive: true });
  const args = [join(ROOT, 'bench', 'download.R'), name, dir, library('bench')];
  execFileSync('Rscript', args, { env, stdio: ['ignore', 'ignore', 'inherit'] });
  return asPullRequest(join(dir, name));
}
