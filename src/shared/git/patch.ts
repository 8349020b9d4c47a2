// Writes snapshots.patch with git itself, so that `git apply` accepts it, binary files too.
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { git } from './git.js';
import type { GitContext } from './repository.js';

// The user's settings must not change the format.
const DIFF_OPTIONS = [
  '--no-index',
  '--no-prefix',
  '--no-renames',
  '--no-color',
  '--no-ext-diff',
  '--no-textconv',
  '-U3',
  '--binary',
];

function convertToLf(path: string): void {
  writeFileSync(path, readFileSync(path, 'latin1').replaceAll('\r\n', '\n'), 'latin1');
}

function writeBothSides(original: string, content: Buffer, before: string, after: string): void {
  mkdirSync(dirname(before), { recursive: true });
  mkdirSync(dirname(after), { recursive: true });
  if (existsSync(original)) {
    cpSync(original, before, { dereference: true });
    // The copy gives the new file the old one's mode.
    cpSync(original, after, { dereference: true });
  }
  writeFileSync(after, content);
}

/**
 * `changed` has paths from the package at `root`. The patch has them from the repository, and has
 * the line endings that git stores for the files that it `converted` to CRLF.
 */
export async function makePatch(
  root: string,
  prefix: string,
  changed: Map<string, Buffer>,
  converted: string[],
  context: GitContext,
): Promise<string> {
  const cwd = mkdtempSync(join(context.scratch, 'patch-'));
  for (const [file, content] of changed) {
    const before = join(cwd, 'a', prefix, file);
    const after = join(cwd, 'b', prefix, file);
    writeBothSides(join(root, file), content, before, after);
    if (converted.includes(file)) [before, after].forEach(convertToLf);
  }
  const args = ['-c', 'core.autocrlf=false', 'diff', ...DIFF_OPTIONS, 'a', 'b'];
  // git exits with 1 if the sides differ. Latin-1 carries every byte unchanged.
  return git(args, { ...context, cwd, accept: [1], encoding: 'latin1' });
}
