import type { Change } from '../model.js';

/** `list` is `git diff --raw -z`, and `patch` the `index` and `@@` lines of `-U0`. Blob ids join them, so no quoted name is parsed. */
export function readChanges(list: string, patch: string): Change[] {
  const hunksOf = new Map<string, Change['hunks']>();
  let hunks: Change['hunks'] = [];
  for (const line of patch.split('\n')) {
    const blobs = /^index (\w+\.\.\w+)/.exec(line)?.[1];
    if (blobs) hunksOf.set(blobs, (hunks = []));
    const [, oldStart, oldCount = 1, newStart, newCount = 1] =
      /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/.exec(line) ?? [];
    if (oldStart)
      hunks.push([Number(oldStart), Number(oldCount), Number(newStart), Number(newCount)]);
  }
  const fields = list.split('\0');
  const changes: Change[] = [];
  for (let index = 0; index + 1 < fields.length;) {
    const [, , before, after, status = ''] = fields[index++]?.split(' ') ?? [];
    const from = fields[index++];
    const to = status.startsWith('R') ? fields[index++] : from;
    changes.push({
      from: status === 'A' ? undefined : from,
      to: status === 'D' ? undefined : to,
      hunks: hunksOf.get(`${before}..${after}`) ?? [],
    });
  }
  return changes;
}
