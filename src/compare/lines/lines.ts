// Which lines a change lost, gained, or added without running them.
import { sum } from '../../shared/collections.js';
import type { FileCode, FileCoverage, Side } from '../../shared/model.js';
import type { Tally } from '../coverage.js';
import type { LineMap } from '../line-map.js';
import {
  idleRows,
  type Line,
  type LineChanges,
  type LineRange,
  linesOf,
  testFilesByLine,
  toRanges,
} from './line-ranges.js';
import { compareByCode, linesWithNewCode, type Past } from './lines-by-code.js';
import { compareByDiff } from './lines-by-diff.js';
import { originsOf } from './statements.js';

export interface Patch extends Tally {
  idle: LineRange[];
}

function byFile<T extends { file: string }>(items: T[] = []): Map<string, T> {
  return new Map(items.map((item) => [item.file, item]));
}

function pastOf(base: Side, head: Side, lineMap: LineMap): Past | undefined {
  if (!base.code || !head.code) return undefined;
  const files = base.coverage ?? [];
  const testFiles = new Map(files.map(({ file, ranBy }) => [file, testFilesByLine(ranBy)]));
  const counted = new Map(
    files.map(({ file, rows }) => [file, new Set(rows.map(([line]) => line))]),
  );
  return {
    origins: originsOf(base.code, head.code, lineMap),
    testFileAt: (file, line) => testFiles.get(file)?.get(line),
    isCounted: (file, line) => counted.get(file)?.has(line) ?? false,
  };
}

/** By the statements where both sides have them, and otherwise by the diff. */
export class LineComparison {
  private readonly past?: Past;
  private readonly code: Map<string, FileCode>;
  private readonly coverage: Map<string, FileCoverage>;
  private readonly back: LineMap;

  constructor(
    private readonly base: Side | undefined,
    head: Side,
    private readonly lineMap: LineMap,
  ) {
    this.past = base && pastOf(base, head, lineMap);
    this.code = byFile(this.past && head.code);
    this.coverage = byFile(head.coverage);
    this.back = lineMap.reversed();
  }

  changes(): LineChanges {
    const { past, lineMap } = this;
    const ofFiles: LineChanges[] = [];
    for (const [file, code] of this.code) {
      if (past) ofFiles.push(compareByCode(code, this.coverage.get(file), past));
    }
    for (const before of this.base?.coverage ?? []) {
      const now = this.coverage.get(lineMap.file(before.file) ?? '');
      if (now && !this.code.has(now.file)) ofFiles.push(compareByDiff(before, now, lineMap));
    }
    return {
      lost: ofFiles.flatMap(({ lost }) => lost),
      gained: sum(ofFiles.map(({ gained }) => gained)),
      excluded: ofFiles.flatMap(({ excluded }) => excluded),
    };
  }

  /** The counted lines of a file of the head that have new code. */
  newLines(file: string): Line[] {
    const lines = linesOf(this.coverage.get(file)?.rows ?? []);
    const code = this.code.get(file);
    if (code && this.past) return linesWithNewCode(code, lines, this.past.origins);
    return lines.filter(({ number }) => this.back.line(file, number) === undefined);
  }

  patch(): Patch {
    const patch: Patch = { run: 0, total: 0, idle: [] };
    for (const file of this.coverage.keys()) {
      const added = this.newLines(file);
      const idle = added.filter((line) => idleRows(line) > 0);
      patch.total += added.length;
      patch.run += added.length - idle.length;
      for (const range of toRanges(file, idle)) patch.idle.push(range);
    }
    return patch;
  }
}
