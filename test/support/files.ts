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
    const path = join(dir, name);
    mkdirSync(dirname(path), { recursive: true });
    if (content === null) rmSync(path);
    else writeFileSync(path, content);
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

export function git(cwd: string, ...args: string[]) {
  const env = { ...process.env, ...IDENTITY };
  // Each commit and fetch would otherwise start one more git.
  const all = ['-c', 'maintenance.auto=false', ...args];
  const output = execFileSync('git', all, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
  return output.trim();
}

export function commit(dir: string, files: Files) {
  write(dir, files);
  git(dir, 'add', '--all');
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

export function inside(dir: string, files: Files): Files {
  const moved = Object.entries(files).map(([name, content]) => [`${dir}/${name}`, content]);
  return Object.fromEntries(moved);
}
