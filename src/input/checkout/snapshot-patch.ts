// The head's new snapshots, as a patch.
import { GitError } from '../../shared/git/git.js';
import { makePatch } from '../../shared/git/patch.js';
import type { Findings } from '../../shared/outcome.js';
import type { Machine } from '../surroundings.js';
import type { History } from './history.js';

export async function snapshotPatchOf(
  changed: Map<string, Buffer>,
  { root, prefix, repository }: Pick<History, 'root' | 'prefix' | 'repository'>,
  machine: Machine,
): Promise<Findings> {
  if (changed.size === 0) return {};
  try {
    const converted = await repository?.convertedToCrlf([...changed.keys()]);
    return { snapshotPatch: await makePatch(root, prefix, changed, converted ?? [], machine) };
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    return {
      notes: [`Snapshots differ, but \`snapshots.patch\` could not be made: ${error.message}.`],
    };
  }
}
