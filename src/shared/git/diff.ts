import type { Change, Hunk } from '../model.js';

function readHunk(line: string): Hunk | undefined {
  const match = /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/.exec(line);
  if (!match) return undefined;
  // git leaves out a count of 1.
  const [, oldStart, oldCount = 1, newStart, newCount = 1] = match;
  return [Number(oldStart), Number(oldCount), Number(newStart), Number(newCount)];
}

/** The keys are `old..new`, in blob ids. */
function hunksByBlobs(patch: string): Map<string, Hunk[]> {
  const byBlobs = new Map<string, Hunk[]>();
  let current: Hunk[] = [];
  for (const line of patch.split('\n')) {
    const blobs = /^index (\w+\.\.\w+)/.exec(line)?.[1];
    if (blobs) {
      current = [];
      byBlobs.set(blobs, current);
    }
    const hunk = readHunk(line);
    if (hunk) current.push(hunk);
  }
  return byBlobs;
}

/**
 * `list` is `git diff --raw -z`, and `patch` the `index` and `@@` lines of `-U0`. Blob ids join
 * them, so no quoted name is parsed.
 */
export function readChanges(list: string, patch: string): Change[] {
  const hunksOf = hunksByBlobs(patch);
  const fields = list.split('\0');
  const changes: Change[] = [];
  let index = 0;
  while (index + 1 < fields.length) {
    // An entry is `:oldMode newMode oldBlob newBlob status` and a path, or two for a rename.
    const header = fields[index] ?? '';
    const [oldBlob, newBlob, status = ''] = header.split(' ').slice(2);
    const pathCount = status.startsWith('R') ? 2 : 1;
    const from = fields[index + 1];
    const to = fields[index + pathCount];
    changes.push({
      from: status === 'A' ? undefined : from,
      to: status === 'D' ? undefined : to,
      hunks: hunksOf.get(`${oldBlob}..${newBlob}`) ?? [],
    });
    index += 1 + pathCount;
  }
  return changes;
}
