// Copies of the package, as R CMD build would make them, so that the checkout stays as it was.
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { isWithin } from '../repository-paths.js';
import { copyTree } from '../system/copy-tree.js';

/** One side's package, as it is before anything is built. */
export interface PackageSource {
  name: string;
  /** Its files, which are only read. */
  root: string;
  /** From the repository's root to the package: empty, or ending in a slash. */
  prefix: string;
  /** Directories of ours that may lie inside it. */
  excluded: string[];
  /** Its code that R CMD build leaves out. */
  ignored: string[];
}

// Repositories, libraries, earlier checks and stale build products: large, and not the package.
const NEVER_COPIED = /(^|\/)(\.git|\.Rproj\.user|[^/]+\.Rcheck)$/;
const NOT_OF_THE_PACKAGE = [
  NEVER_COPIED,
  /^(renv\/(library|staging|sandbox)|revdep\/(checks|library)[^/]*|node_modules)$/,
  /^src\/.*\.(o|so|dll|gcno|gcda)$/,
  /^src\/[^/]*\.(mod|dylib)$/,
];
const SHELL_SCRIPTS = ['configure', 'cleanup'];
const MAKE_FILES = ['src/Makevars', 'src/Makevars.in', 'src/Makefile', 'src/Makefile.in'];

export const isNotOfPackage = (file: string): boolean =>
  NOT_OF_THE_PACKAGE.some((pattern) => pattern.test(file));

export function repositoryRootOf({ root, prefix }: Pick<PackageSource, 'root' | 'prefix'>): string {
  return resolve(root, prefix.replace(/[^/]+/g, '..'));
}

/** R CMD build mends what a checkout on Windows does to these files. */
function correctScripts(copy: string): void {
  for (const file of [...SHELL_SCRIPTS, ...MAKE_FILES]) {
    const path = join(copy, file);
    if (!existsSync(path)) continue;
    const text = readFileSync(path, 'latin1');
    if (text.includes('\r\n')) writeFileSync(path, text.replaceAll('\r\n', '\n'), 'latin1');
    if (SHELL_SCRIPTS.includes(file)) chmodSync(path, 0o755);
  }
}

function copyTo({ root, excluded, ignored }: PackageSource, target: string): string {
  copyTree(root, target, (file, source) => {
    const isIgnored = ignored.some((path) => isWithin(file, path));
    return isIgnored || isNotOfPackage(file) || excluded.includes(source);
  });
  correctScripts(target);
  return target;
}

/** Returns the copy, in `parent`. */
export function copyPackage(source: PackageSource, parent: string): string {
  return copyTo(source, join(parent, source.name));
}

/** Returns the package's place in a copy of the repository. */
export function copyWithRepository(source: PackageSource, parent: string): string {
  const { prefix, excluded } = source;
  if (prefix === '') return copyPackage(source, parent);
  copyTree(repositoryRootOf(source), parent, (file, path) => {
    return `${file}/` === prefix || NEVER_COPIED.test(file) || excluded.includes(path);
  });
  return copyTo(source, resolve(parent, prefix));
}

/** Under R CMD check, tests find the package's source at ../00_pkg_src. */
export function linkSource(copy: string, source: string, name: string): void {
  mkdirSync(join(copy, '00_pkg_src'), { recursive: true });
  symlinkSync(source, join(copy, '00_pkg_src', name), 'junction');
}
