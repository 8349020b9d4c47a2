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
import { realPath } from './directories.js';
import { pathInside } from './platform.js';

/** `file` is the path from the root, and `source` the real one. */
export type Omits = (file: string, source: string) => boolean;

const OWNER_MAY_WRITE = 0o200;

function copyWritable(from: string, to: string, mode: number): void {
  copyFileSync(from, to, constants.COPYFILE_FICLONE);
  if (!(mode & OWNER_MAY_WRITE)) chmodSync(to, mode | OWNER_MAY_WRITE);
}

/** A link within `root` points into the copy. Any other is replaced by its content. */
export function copyTree(root: string, target: string, omits: Omits): void {
  /** Where in the copy a link can point, if anywhere. */
  function linkTarget(source: string): string | undefined {
    const file = process.platform === 'win32' ? undefined : pathInside(root, source);
    return file === undefined || omits(file, source) ? undefined : join(target, file);
  }

  function copyDirectory(from: string, prefix: string, ancestors: string[]): void {
    mkdirSync(join(target, prefix), { recursive: true });
    for (const entry of readdirSync(from, { withFileTypes: true })) {
      const file = prefix + entry.name;
      const path = join(from, entry.name);
      const destination = join(target, file);
      const source = entry.isSymbolicLink() ? realPath(path) : path;
      if (source === undefined || omits(file, source)) continue;

      const stats = statSync(source);
      const linked = entry.isSymbolicLink() ? linkTarget(source) : undefined;
      if (linked !== undefined) {
        symlinkSync(relative(dirname(destination), linked) || '.', destination);
      } else if (stats.isDirectory()) {
        const loops = ancestors.some((ancestor) => pathInside(source, ancestor) !== undefined);
        if (!loops) copyDirectory(source, `${file}/`, [...ancestors, source]);
      } else if (stats.isFile()) {
        copyWritable(source, destination, stats.mode);
      }
    }
  }

  copyDirectory(root, '', [root]);
}
