// Follows files and lines through a diff.
import type { Change, Hunk } from '../shared/model.js';

/** The first line after a hunk's side. An empty side is numbered by the line before it. */
const after = (start: number, count: number): number => start + Math.max(count, 1);

/** The last hunk that starts at or before an old line. */
function hunkBefore(hunks: Hunk[], line: number): Hunk | undefined {
  let low = 0;
  let high = hunks.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    const [oldStart = 0, oldCount = 0] = hunks[middle] ?? [];
    const firstAffected = oldCount === 0 ? oldStart + 1 : oldStart;
    if (firstAffected <= line) low = middle + 1;
    else high = middle;
  }
  return hunks[low - 1];
}

function reverseHunk([oldStart, oldCount, newStart, newCount]: Hunk): Hunk {
  return [newStart, newCount, oldStart, oldCount];
}

function reverseChange({ from, to, hunks }: Change): Change {
  return { from: to, to: from, hunks: hunks.map(reverseHunk) };
}

export class LineMap {
  private readonly byOldName: Map<string | undefined, Change>;

  constructor(private readonly changes: Change[]) {
    this.byOldName = new Map(changes.map((change) => [change.from, change]));
  }

  reversed(): LineMap {
    return new LineMap(this.changes.map(reverseChange));
  }

  isChanged(file: string): boolean {
    return this.byOldName.has(file);
  }

  /** Undefined if the file was deleted. */
  file(file: string): string | undefined {
    const change = this.byOldName.get(file);
    return change ? change.to : file;
  }

  /** Undefined if the line was changed or deleted. */
  line(file: string, line: number): number | undefined {
    if (this.file(file) === undefined) return undefined;
    const hunk = hunkBefore(this.hunksOf(file), line);
    if (!hunk) return line;
    const [oldStart, oldCount, newStart, newCount] = hunk;
    const distance = line - after(oldStart, oldCount);
    return distance < 0 ? undefined : after(newStart, newCount) + distance;
  }

  /** The lines that took the place of a changed line. */
  replacement(file: string, line: number): { first: number; last: number } | undefined {
    const hunk = hunkBefore(this.hunksOf(file), line);
    if (!hunk) return undefined;
    const [oldStart, oldCount, newStart, newCount] = hunk;
    const wasReplaced = line < oldStart + oldCount && newCount > 0;
    return wasReplaced ? { first: newStart, last: newStart + newCount - 1 } : undefined;
  }

  private hunksOf(file: string): Hunk[] {
    return this.byOldName.get(file)?.hunks ?? [];
  }
}
