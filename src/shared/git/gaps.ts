// What git knows of and the checkout does not have: LFS content, submodules, and sparse paths.
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Environment } from '../text/secrets.js';
import { type Entry, isFile, isNeededFor, isSubmodule, pathList } from './entries.js';
import type { Repository } from './repository.js';

const LARGEST_POINTER = 1024;

/** `env` may name another index, whose attributes then count. */
export async function keptInLfs(
  repository: Repository,
  files: Entry[],
  env: Environment = {},
): Promise<Entry[]> {
  const args = ['check-attr', '--cached', '-z', '--stdin', 'filter'];
  const listed = await repository.inCheckout(args, { input: pathList(files), env });
  const answers = [...listed.matchAll(/([^\0]*)\0filter\0([^\0]*)\0/g)];
  const inLfs = answers.filter(([, , filter]) => filter === 'lfs');
  const paths = new Set(inLfs.map(([, path]) => path));
  return files.filter(({ path }) => paths.has(path));
}

/** A pointer that was not replaced has the very bytes that git stores. */
export async function hasLfsContent(repository: Repository, { id, path }: Entry): Promise<boolean> {
  const stats = statSync(join(repository.root, path), { throwIfNoEntry: false });
  if (!stats) return false;
  if (stats.size > LARGEST_POINTER) return true;
  const ownId = await repository.inCheckout(['hash-object', '--no-filters', '--', path]);
  return ownId.trim() !== id;
}

export const isCheckedOut = (repository: Repository, submodule: Entry): boolean =>
  existsSync(join(repository.root, submodule.path, '.git'));

/** Under `paths`. One commit gives other results in a checkout that has other gaps. */
export async function gapsOf(repository: Repository, paths: string[]): Promise<string[]> {
  const entries = (await repository.indexEntries()).filter((entry) => isNeededFor(entry, paths));
  const skipped = await repository.leftOutPaths();
  const gaps = entries.filter((entry) => {
    return skipped.has(entry.path) || (isSubmodule(entry) && !isCheckedOut(repository, entry));
  });
  for (const entry of await keptInLfs(repository, entries.filter(isFile))) {
    if (!(await hasLfsContent(repository, entry))) gaps.push(entry);
  }
  return gaps.map(({ path }) => path);
}
