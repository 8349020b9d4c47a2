// Copies a directory so that nothing written to the copy reaches the original.
import {
  chmodSync,
  constants,
  copyFileSync,
  mkdirSync,
  readdirSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { UserError } from '../user-error.js';
import { realPath } from './directories.js';
import { pathInside } from './platform.js';

export interface Copying {
  /** `file` is the path from the root, and `source` the real one. */
  omits?: (file: string, source: string) => boolean;
  /** Puts one file in its place. By default it is copied, or cloned where the file system can. */
  place?: (from: string, to: string, file: string) => void;
  /** Hears of an entry that cannot be copied. Without it, that is an error. */
  onError?: (file: string, error: unknown) => void;
}

const OWNER_MAY_WRITE = 0o200;

export function copyWritable(from: string, to: string): void {
  copyFileSync(from, to, constants.COPYFILE_FICLONE);
  const { mode } = statSync(to);
  if (!(mode & OWNER_MAY_WRITE)) chmodSync(to, mode | OWNER_MAY_WRITE);
}

/** A link within `root` points into the copy. Any other is replaced by its content. */
export function copyTree(root: string, target: string, copying: Copying = {}): void {
  const { omits = () => false, place = copyWritable, onError } = copying;

  /** Where in the copy a link can point, if anywhere. */
  function linkTarget(source: string): string | undefined {
    const file = process.platform === 'win32' ? undefined : pathInside(root, source);
    return file === undefined || omits(file, source) ? undefined : join(target, file);
  }

  function copyEntry(path: string, file: string, isLink: boolean, ancestors: string[]): void {
    const source = isLink ? realPath(path) : path;
    if (source === undefined || omits(file, source)) return;
    const destination = join(target, file);
    const stats = statSync(source);
    const linked = isLink ? linkTarget(source) : undefined;
    if (linked !== undefined) {
      symlinkSync(relative(dirname(destination), linked) || '.', destination);
    } else if (stats.isDirectory()) {
      const loops = ancestors.some((ancestor) => pathInside(source, ancestor) !== undefined);
      if (!loops) copyDirectory(source, `${file}/`, [...ancestors, source]);
    } else if (stats.isFile()) {
      place(source, destination, file);
    }
  }

  function copyDirectory(from: string, prefix: string, ancestors: string[]): void {
    const entries = readdirSync(from, { withFileTypes: true });
    mkdirSync(join(target, prefix), { recursive: true });
    for (const entry of entries) {
      const file = prefix + entry.name;
      try {
        copyEntry(join(from, entry.name), file, entry.isSymbolicLink(), ancestors);
      } catch (error) {
        if (!onError || error instanceof UserError) throw error;
        onError(file, error);
      }
    }
  }

  copyDirectory(root, '', [root]);
}
