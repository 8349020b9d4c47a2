import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

/** null deletes a file. */
export type Files = Record<string, string | Buffer | null>;

export const ROOT = join(import.meta.dirname, '..', '..');

export function write(dir: string, files: Files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    if (content === null) rmSync(join(dir, name));
    else writeFileSync(join(dir, name), content);
  }
  return dir;
}

export function directory(files: Files = {}) {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'test-')));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  return write(dir, files);
}

const IDENTITY = {
  GIT_AUTHOR_NAME: 'Test',
  GIT_COMMITTER_NAME: 'Test',
  GIT_AUTHOR_EMAIL: 'test@example.org',
  GIT_COMMITTER_EMAIL: 'test@example.org',
};

export const git = (cwd: string, ...args: string[]) =>
  execFileSync('git', args, {
    cwd,
    encoding: 'utf8',
    stdio: 'pipe',
    env: { ...process.env, ...IDENTITY },
  }).trim();

export function commit(dir: string, files: Files) {
  git(write(dir, files), 'add', '--all');
  git(dir, 'commit', '--quiet', '--allow-empty', '--message', 'Work');
  return git(dir, 'rev-parse', 'HEAD');
}

export function repository(files: Files) {
  const dir = directory();
  git(dir, 'init', '--quiet', '--initial-branch', 'main');
  commit(dir, files);
  return dir;
}

export const lines = (...text: string[]) => `${text.join('\n')}\n`;

export const inside = (dir: string, files: Files) =>
  Object.fromEntries(Object.entries(files).map(([name, content]) => [`${dir}/${name}`, content]));
