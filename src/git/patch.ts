// Writes snapshots.patch with git itself, so that `git apply` accepts it, binary files too.
import { cpSync, existsSync, mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { git } from './git.js';
import type { GitContext } from './repository.js';

/** `changed` has paths from the package at `root`; the patch has them from the repository's root. */
export async function makePatch(
  root: string,
  prefix: string,
  changed: Map<string, Buffer>,
  context: GitContext,
): Promise<Buffer> {
  const cwd = mkdtempSync(join(context.scratch, 'patch-'));
  for (const [file, content] of changed) {
    const [before, after] = [join(cwd, 'a', prefix, file), join(cwd, 'b', prefix, file)];
    for (const path of [before, after]) mkdirSync(dirname(path), { recursive: true });
    // The copy gives the new file the old one's mode.
    if (existsSync(join(root, file)))
      for (const path of [before, after]) cpSync(join(root, file), path, { dereference: true });
    writeFileSync(after, content);
  }
  const args = [
    '-c',
    'core.autocrlf=false',
    'diff',
    '--no-index',
    '--no-prefix',
    '--no-renames',
    '--no-color',
    '--no-ext-diff',
    '--no-textconv',
    '-U3',
    '--binary',
    'a',
    'b',
  ];
  return Buffer.from(
    await git(args, { ...context, cwd, accept: [1], encoding: 'latin1' }),
    'latin1',
  );
}
