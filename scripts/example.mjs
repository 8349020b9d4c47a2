// The example package in a repository of its own, with a change that breaks one test and drops another.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './r-library.mjs';

/** Returns the repository, on a branch `change` that is one commit ahead of `main`. */
export function exampleRepository() {
  const dir = mkdtempSync(join(tmpdir(), 'dosing-'));
  const git = (...args) =>
    execFileSync(
      'git',
      [
        '-c',
        'user.name=Example',
        '-c',
        'user.email=example@example.org',
        '-c',
        'commit.gpgsign=false',
        ...args,
      ],
      { cwd: dir },
    );
  const commit = (part) => {
    cpSync(join(ROOT, 'example', part), dir, { recursive: true });
    git('add', '--all');
    git('commit', '--quiet', '--message', `Add the ${part}`);
  };
  git('init', '--quiet', '--initial-branch', 'main');
  commit('package');
  git('checkout', '--quiet', '-b', 'change');
  commit('change');
  return dir;
}
