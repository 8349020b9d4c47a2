// Keeps large files from taking the room, and the time, of one copy for each use.
import { createHash, type Hash, randomUUID } from 'node:crypto';
import {
  closeSync,
  existsSync,
  linkSync,
  lstatSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { join } from 'node:path';
import { copyWritable } from './copy-tree.js';
import { pathInside } from './platform.js';

const SMALLEST_LARGE = 256 * 1024;

export const isLarge = (path: string): boolean => statSync(path).size >= SMALLEST_LARGE;

/** In pieces, since Node cannot read a file of over 2 GiB whole. */
export function addToHash(hash: Hash, path: string): Hash {
  const buffer = Buffer.allocUnsafe(SMALLEST_LARGE);
  const fd = openSync(path, 'r');
  try {
    for (let size = readSync(fd, buffer); size > 0; size = readSync(fd, buffer)) {
      hash.update(buffer.subarray(0, size));
    }
  } finally {
    closeSync(fd);
  }
  return hash;
}

/** Gives a file a second name. That is safe only between copies that nothing writes to. */
export function shareFile(from: string, to: string): void {
  try {
    linkSync(from, to);
  } catch {
    // Not every file system has hard links.
    copyWritable(from, to);
  }
}

export function shareIfLarge(from: string, to: string): void {
  if (isLarge(from)) shareFile(from, to);
  else copyWritable(from, to);
}

/** Frees the room of `copy`, if it is large and the same as `original`. */
export function shareIfSame(original: string, copy: string): void {
  const digestOf = (path: string): string => addToHash(createHash('sha256'), path).digest('hex');
  if (!isLarge(copy) || !existsSync(original) || digestOf(original) !== digestOf(copy)) return;
  rmSync(copy);
  shareFile(realpathSync(original), copy);
}

/** It changes with any write, and with any change of permissions. */
function stampOf(path: string): string | undefined {
  try {
    const { ino, size, mtimeNs, ctimeNs } = lstatSync(path, { bigint: true });
    return [ino, size, mtimeNs, ctimeNs].join();
  } catch {
    return undefined;
  }
}

/**
 * Large files that one run of the tests has left untouched, so that the next need not copy them.
 */
export class SpareFiles {
  private readonly spares = new Map<string, string[]>();
  private readonly inUse = new Map<string, { original: string; stamp?: string }>();

  constructor(private readonly dir: string) {}

  readonly place = (original: string, to: string): void => {
    const spare = this.spares.get(original)?.pop();
    if (spare === undefined) copyWritable(original, to);
    else renameSync(spare, to);
    if (isLarge(to)) this.inUse.set(to, { original, stamp: stampOf(to) });
  };

  /** Call it before the copy at `root` is deleted. */
  takeBack(root: string): void {
    for (const [path, { original, stamp }] of this.inUse) {
      if (pathInside(root, path) === undefined) continue;
      this.inUse.delete(path);
      if (stampOf(path) !== stamp) continue;
      const spare = join(this.dir, randomUUID());
      try {
        renameSync(path, spare);
        this.spares.set(original, [...(this.spares.get(original) ?? []), spare]);
      } catch {
        // A test has made its directory read-only, so the file is copied anew.
      }
    }
  }
}
