// The base's package on disk, with what it reaches and nothing else of the repository.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Extraction } from '../../shared/git/extract.js';
import type { Repository } from '../../shared/git/repository.js';
import { reachOf } from './reach.js';

/** Returns the package's directory. */
export async function extractBase(
  repository: Repository,
  commit: string,
  scratch: string,
  reachedByHead: string[],
): Promise<string> {
  const { prefix } = repository;
  const extraction = new Extraction(repository, commit, join(scratch, 'base'));
  const root = resolve(extraction.target, prefix);
  let hasGrown = await extraction.add([prefix, ...reachedByHead]);
  if (!existsSync(root)) return root;
  // What a link leads to may hold further links.
  while (hasGrown && prefix !== '')
    hasGrown = await extraction.add(reachOf({ root, prefix }).paths);
  return root;
}
