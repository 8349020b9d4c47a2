// Copies of the package, so that the checkout stays as it was.
import { join, resolve } from 'node:path';
import { copyTree, type Omits } from '../../shared/system/copy-tree.js';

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
const NEVER_COPIED = /(^|\/)(\.git|\.Rproj\.user|[^/]+\.Rcheck)$/;
const NOT_OF_THE_PACKAGE = [
  NEVER_COPIED,
  /^(renv\/(library|staging|sandbox)|revdep\/(checks|library)[^/]*|node_modules)$/,
  /^src\/.*\.(o|so|dll|gcno|gcda)$/,
  /^src\/[^/]*\.(mod|dylib)$/,
];

export const isNotOfPackage = (file: string): boolean =>
  NOT_OF_THE_PACKAGE.some((pattern) => pattern.test(file));

export function repositoryRootOf({ root, prefix }: Pick<PackageSource, 'root' | 'prefix'>): string {
  return resolve(root, prefix.replace(/[^/]+/g, '..'));
}

export function omittedFrom({ excluded }: PackageSource): Omits {
  return (file, path) => isNotOfPackage(file) || excluded.includes(path);
}

function copyTo(source: PackageSource, target: string): string {
  copyTree(source.root, target, omittedFrom(source));
  return target;
}

/** Returns the copy, in `parent`. */
export function copyPackage(source: PackageSource, parent: string): string {
  return copyTo(source, join(parent, source.name));
}

/** Returns the package's place in a copy of the rest of the repository. Nothing is there yet. */
export function copyRepositoryAround(source: PackageSource, parent: string): string {
  const { name, prefix, excluded } = source;
  if (prefix === '') return join(parent, name);
  copyTree(repositoryRootOf(source), parent, (file, path) => {
    return `${file}/` === prefix || NEVER_COPIED.test(file) || excluded.includes(path);
  });
  return resolve(parent, prefix);
}

export function copyWithRepository(source: PackageSource, parent: string): string {
  return copyTo(source, copyRepositoryAround(source, parent));
}
