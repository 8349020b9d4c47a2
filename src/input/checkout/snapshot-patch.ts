// Leaves the head's new snapshots in `report-dir`, as a patch.
import { saveSnapshotPatch } from '../../publish/files/report-dir.js';
import { GitError } from '../../shared/git/git.js';
import { makePatch } from '../../shared/git/patch.js';
import type { Run } from '../../shared/model.js';
import type { Machine, Output } from '../surroundings.js';
import type { History } from './history.js';

export async function offerSnapshots(
  run: Run,
  changed: Map<string, Buffer>,
  { root, prefix, repository }: Pick<History, 'root' | 'prefix' | 'repository'>,
  machine: Machine,
  { reportDir, mask }: Output,
): Promise<void> {
  if (changed.size === 0) return;
  try {
    const converted = await repository?.convertedToCrlf([...changed.keys()]);
    const patch = await makePatch(root, prefix, changed, converted ?? [], machine);
    saveSnapshotPatch(reportDir, mask(patch.toString('latin1')));
    run.hasSnapshotPatch = true;
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    run.notes.push(
      `Snapshots differ, but \`snapshots.patch\` could not be made: ${error.message}.`,
    );
  }
}
