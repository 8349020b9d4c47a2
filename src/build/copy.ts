// Copies of the package, so that the checkout stays as it was.
import {
  chmodSync,
  constants,
  copyFileSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { pathInside } from '../system/platform.js';

// Repositories, libraries, earlier checks and stale build products: large, and no part of the package.
const LEFT_OUT =
  /(^|\/)(\.git|\.Rproj\.user|[^/]+\.Rcheck)$|^(renv\/(library|staging|sandbox)|revdep\/(checks|library)[^/]*|node_modules)$|^src\/.*\.(o|so|dll|gcno|gcda)$/;

function realPath(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    return undefined;
  }
}

/** A link within the package points into the copy. A link out of it is replaced by its content, so no write gets through. */
export function copyPackage(root: string, target: string, excluded: string[] = []): void {
  const copyDirectory = (from: string, to: string, prefix: string, ancestors: string[]): void => {
    mkdirSync(to, { recursive: true });
    for (const entry of readdirSync(from, { withFileTypes: true })) {
      const [path, destination] = [join(from, entry.name), join(to, entry.name)];
      const source = entry.isSymbolicLink() ? realPath(path) : path;
      if (source === undefined || LEFT_OUT.test(prefix + entry.name) || excluded.includes(source))
        continue;
      const stats = statSync(source);
      const inside = entry.isSymbolicLink()
        ? pathInside(root, source, process.platform)
        : undefined;
      if (inside !== undefined && process.platform !== 'win32') {
        symlinkSync(relative(dirname(destination), join(target, inside)) || '.', destination);
      } else if (stats.isDirectory()) {
        const loops = ancestors.some(
          (ancestor) => pathInside(source, ancestor, process.platform) !== undefined,
        );
        if (!loops)
          copyDirectory(source, destination, `${prefix}${entry.name}/`, [...ancestors, source]);
      } else if (stats.isFile()) {
        copyFileSync(source, destination, constants.COPYFILE_FICLONE);
        if (!(stats.mode & 0o200)) chmodSync(destination, stats.mode | 0o200);
      }
    }
  };
  copyDirectory(root, target, '', [root]);
}

/** Under R CMD check, tests find the package's source at ../00_pkg_src. */
export function linkSource(copy: string, source: string, name: string): void {
  mkdirSync(join(copy, '00_pkg_src'), { recursive: true });
  symlinkSync(source, join(copy, '00_pkg_src', name), 'junction');
}
