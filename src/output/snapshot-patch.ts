// Leaves the head's new snapshots in `report-dir`, as a patch.
import { GitError } from '../git/git.js';
import { makePatch } from '../git/patch.js';
import type { Run } from '../model.js';
import type { History } from '../checkout/history.js';
import { saveSnapshotPatch } from './report-dir.js';
import type { Machine, Output } from '../surroundings.js';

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
