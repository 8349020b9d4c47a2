// Copies of the package, so that the checkout stays as it was.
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
import { realPath } from '../system/directories.js';
import { pathInside } from '../system/platform.js';

/** One side's package, as it is before anything is built. */
export interface PackageSource {
  name: string;
  /** Its files, which are only read. */
  root: string;
  /** From the repository's root to the package: empty, or ending in a slash. */
  prefix: string;
  /** Directories of ours that may lie inside it. */
  excluded: string[];
}

// Repositories, libraries, earlier checks and stale build products: large, and not the package.
const LEFT_OUT = [
  /(^|\/)(\.git|\.Rproj\.user|[^/]+\.Rcheck)$/,
  /^(renv\/(library|staging|sandbox)|revdep\/(checks|library)[^/]*|node_modules)$/,
  /^src\/.*\.(o|so|dll|gcno|gcda)$/,
];
const OWNER_MAY_WRITE = 0o200;

function copyWritable(from: string, to: string, mode: number): void {
  copyFileSync(from, to, constants.COPYFILE_FICLONE);
  if (!(mode & OWNER_MAY_WRITE)) chmodSync(to, mode | OWNER_MAY_WRITE);
}

/**
 * Returns the copy, in `parent`. A link within the package points into the copy.
 * A link out of it is replaced by its content, so that no write gets through.
 */
export function copyPackage({ name, root, excluded }: PackageSource, parent: string): string {
  const target = join(parent, name);

  function copyDirectory(from: string, prefix: string, ancestors: string[]): void {
    mkdirSync(join(target, prefix), { recursive: true });
    for (const entry of readdirSync(from, { withFileTypes: true })) {
      const file = prefix + entry.name;
      const path = join(from, entry.name);
      const destination = join(target, file);
      const source = entry.isSymbolicLink() ? realPath(path) : path;
      if (source === undefined || excluded.includes(source)) continue;
      if (LEFT_OUT.some((pattern) => pattern.test(file))) continue;

      const stats = statSync(source);
      const linked = entry.isSymbolicLink() ? pathInside(root, source) : undefined;
      if (linked !== undefined && process.platform !== 'win32') {
        symlinkSync(relative(dirname(destination), join(target, linked)) || '.', destination);
      } else if (stats.isDirectory()) {
        const loops = ancestors.some((ancestor) => pathInside(source, ancestor) !== undefined);
        if (!loops) copyDirectory(source, `${file}/`, [...ancestors, source]);
      } else if (stats.isFile()) {
        copyWritable(source, destination, stats.mode);
      }
    }
  }

  copyDirectory(root, '', [root]);
  return target;
}

/** Under R CMD check, tests find the package's source at ../00_pkg_src. */
export function linkSource(copy: string, source: string, name: string): void {
  mkdirSync(join(copy, '00_pkg_src'), { recursive: true });
  symlinkSync(source, join(copy, '00_pkg_src', name), 'junction');
}
