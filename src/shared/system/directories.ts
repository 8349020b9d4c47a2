import {
  chmodSync,
  type Dirent,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
} from 'node:fs';
import { join } from 'node:path';

/** Its path is the real one, which is what other programs will report. */
export function newDirectory(parent: string, prefix: string): string {
  return realpathSync.native(mkdtempSync(join(parent, prefix)));
}

export function isDirectory(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** Undefined if the path, or the end of its links, does not exist. */
export function realPath(path: string): string | undefined {
  try {
    // Only the native one gives Windows' long names, and the letter case that is on the disk.
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

export const namesIn = (dir: string): string[] =>
  entriesIn(dir)
    .map(({ name }) => name)
    .sort();

/** Empty if there is no such file. */
export function textIn(root: string, file: string): string {
  const path = join(root, file);
  return statSync(path, { throwIfNoEntry: false })?.isFile() ? readFileSync(path, 'utf8') : '';
}

function openUp(dir: string): void {
  chmodSync(dir, 0o700);
  for (const entry of readdirSync(dir, { withFileTypes: true })) {
    if (entry.isDirectory()) openUp(join(dir, entry.name));
  }
}

/**
 * Deletes a directory of ours, also where a test has made part of it read-only. It never throws.
 */
export function removeTree(dir: string): void {
  for (const prepare of [undefined, openUp]) {
    try {
      prepare?.(dir);
      rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
      return;
    } catch {
      // On Windows, a program that a test left running may hold a file open.
    }
  }
}

/** Empty if the directory has gone, or cannot be read. */
export function entriesIn(dir: string): Dirent[] {
  try {
    return readdirSync(dir, { withFileTypes: true });
  } catch {
    return [];
  }
}
