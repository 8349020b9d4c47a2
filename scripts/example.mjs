// The example package in a repository, with a change that breaks one test and drops another.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './r-library.mjs';

const SETTINGS = ['user.name=Example', 'user.email=example@example.org', 'commit.gpgsign=false'];

/**
 * @param {string} cwd
 * @param {...string} args
 */
function git(cwd, ...args) {
  const settings = SETTINGS.flatMap((setting) => ['-c', setting]);
  execFileSync('git', [...settings, ...args], { cwd });
}

/**
 * @param {string} dir
 * @param {'package' | 'change'} part
 */
function commitPart(dir, part) {
  cpSync(join(ROOT, 'example', part), dir, { recursive: true });
  git(dir, 'add', '--all');
  git(dir, 'commit', '--quiet', '--message', `Add the ${part}`);
}

/** Returns the repository, on a branch `change` that is one commit ahead of `main`. */
export function exampleRepository() {
  const dir = mkdtempSync(join(tmpdir(), 'dosing-'));
  git(dir, 'init', '--quiet', '--initial-branch', 'main');
  commitPart(dir, 'package');
  git(dir, 'checkout', '--quiet', '-b', 'change');
  commitPart(dir, 'change');
  return dir;
}
