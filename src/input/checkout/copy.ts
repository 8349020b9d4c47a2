// Takes one side's files, once. Every later step reads this copy, and never the checkout.
import { resolve } from 'node:path';
import { type Copying, copyTree } from '../../shared/system/copy-tree.js';

/** A package or a project on disk. */
export interface Location {
  root: string;
  /** From the repository's root to the package: empty, or ending in a slash. */
  prefix: string;
}

/** One side's package as it was taken, before anything is built. Its files are only read. */
export interface PackageSource extends Location {
  name: string;
}

// Repositories, libraries, earlier checks and stale build products: large, and not the package.
const NEVER_COPIED =
  /(^|\/)(\.git|\.Rproj\.user|\.venv|[^/]+\.Rcheck|renv\/(library|staging|sandbox))$/;
const NOT_OF_THE_PACKAGE = [
  NEVER_COPIED,
  /^(revdep\/(checks|library)[^/]*|node_modules)$/,
  /^src\/.*\.(o|so|dll|gcno|gcda)$/,
  /^src\/[^/]*\.(mod|dylib)$/,
];

export const isNotOfPackage = (file: string): boolean =>
  NOT_OF_THE_PACKAGE.some((pattern) => pattern.test(file));

export function repositoryRootOf({ root, prefix }: Location): string {
  return resolve(root, prefix.replace(/[^/]+/g, '..'));
}

/** Copies all of the repository but the package to `target`, and returns the package's place. */
export function copyRepositoryAround(
  location: Location,
  target: string,
  copying: Copying = {},
): string {
  const { prefix } = location;
  const omits: Copying['omits'] = (file, path) =>
    `${file}/` === prefix || copying.omits?.(file, path) === true;
  if (prefix !== '') copyTree(repositoryRootOf(location), target, { ...copying, omits });
  return resolve(target, prefix);
}

interface Taking extends Pick<Copying, 'place' | 'onError'> {
  withRepository: boolean;
  /** Directories and files of ours that may lie inside it. */
  excluded: string[];
}

/** Returns the copy's root. `onError` gets paths from the repository's root. */
export function takeFiles(location: Location, target: string, taking: Taking): string {
  const { prefix } = location;
  const { withRepository, excluded, place, onError } = taking;
  const omits: Copying['omits'] = (file, path) => isNotOfPackage(file) || excluded.includes(path);
  if (withRepository) copyRepositoryAround(location, target, { omits, place, onError });

  const root = resolve(target, prefix);
  const onOwnError: Copying['onError'] = (file, error) => {
    if (!onError) throw error;
    onError(prefix + file, error);
  };
  copyTree(location.root, root, { omits, place, onError: onOwnError });
  return root;
}
