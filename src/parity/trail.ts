// Follows files and lines through a diff.
import type { Change } from '../model.js';

type Hunk = Change['hunks'][number];

/** The first line after a hunk's side. An empty side is numbered by the line before it. */
const after = (start: number, count: number): number => start + Math.max(count, 1);

/** The last hunk that starts at or before an old line. */
function hunkBefore(hunks: Hunk[], line: number): Hunk | undefined {
  let [low, high] = [0, hunks.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const [start = 0, count = 0] = hunks[middle] ?? [];
    if (start + Number(count === 0) <= line) low = middle + 1;
    else high = middle;
  }
  return hunks[low - 1];
}

export class Trail {
  private readonly byOldName: Map<string | undefined, Change>;

  constructor(private readonly changes: Change[]) {
    this.byOldName = new Map(changes.map((change) => [change.from, change]));
  }

  reversed(): Trail {
    return new Trail(
      this.changes.map(({ from, to, hunks }) => ({
        from: to,
        to: from,
        hunks: hunks.map(([a, b, c, d]) => [c, d, a, b]),
      })),
    );
  }

  /** Undefined if the file was deleted. */
  file(file: string): string | undefined {
    return this.byOldName.has(file) ? this.byOldName.get(file)?.to : file;
  }

  /** Undefined if the line was changed or deleted. */
  line(file: string, line: number): number | undefined {
    if (this.file(file) === undefined) return undefined;
    const hunk = hunkBefore(this.byOldName.get(file)?.hunks ?? [], line);
    if (!hunk) return line;
    const [oldStart, oldCount, newStart, newCount] = hunk;
    return line < after(oldStart, oldCount)
      ? undefined
      : line - after(oldStart, oldCount) + after(newStart, newCount);
  }

  /** The first and last of the lines that took the place of a changed line. */
  replacement(file: string, line: number): [number, number] | undefined {
    const hunk = hunkBefore(this.byOldName.get(file)?.hunks ?? [], line);
    return hunk && line < hunk[0] + hunk[1] && hunk[3] > 0
      ? [hunk[2], hunk[2] + hunk[3] - 1]
      : undefined;
  }
}
