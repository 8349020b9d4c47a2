// The lines of a file that covr counts, and runs of them.
import { groupBy, type NonEmpty, unique } from '../../shared/collections.js';
import type { CoverageRow, RanBy } from '../../shared/model.js';
import type { Tally } from '../coverage.js';

/** Neighbouring lines of one function. Only `count` of them count as code. */
export interface LineRange {
  file: string;
  line: number;
  endLine: number;
  count: number;
  function: string;
  ranBy: string[];
  /** Of lost lines: a test may still run them, in a copy of their function without counters. */
  mayRunUnseen?: boolean;
}

/** A line of code, with a tally of its rows: one for each function on it. */
export interface Line extends Tally {
  number: number;
  function: string;
}

export const idleRows = ({ run, total }: Line): number => total - run;

function lineFromRows(number: number, rows: NonEmpty<CoverageRow>): Line {
  const idle = rows.filter(([, , hits]) => hits === 0);
  const [, functionName] = idle[0] ?? rows[0];
  return { number, run: rows.length - idle.length, total: rows.length, function: functionName };
}

export function linesOf(rows: CoverageRow[]): Line[] {
  const rowsByLine = groupBy(rows, ([line]) => line);
  const lines = [...rowsByLine].map(([number, same]) => lineFromRows(number, same));
  return lines.sort((a, b) => a.number - b.number);
}

/** `lines` are in order. */
export function toRanges(
  file: string,
  lines: Line[],
  testFiles?: Map<Line, string | undefined>,
): LineRange[] {
  const ranges: LineRange[] = [];
  for (const line of lines) {
    const { number, function: name } = line;
    const testFile = testFiles?.get(line);
    const ranBy = testFile === undefined ? [] : [testFile];
    const last = ranges.at(-1);
    if (last?.endLine === number - 1 && last.function === name) {
      last.endLine = number;
      last.count++;
      last.ranBy = unique([...last.ranBy, ...ranBy]);
    } else {
      ranges.push({ file, line: number, endLine: number, count: 1, function: name, ranBy });
    }
  }
  return ranges;
}

/** For lines of one function that covr has no rows for. They may come in any order. */
export function uncountedRanges(file: string, name: string, numbers: number[]): LineRange[] {
  const ordered = unique(numbers).sort((a, b) => a - b);
  const lines = ordered.map((number) => ({ number, function: name, run: 0, total: 1 }));
  return toRanges(file, lines);
}

export function testFilesByLine(ranBy: RanBy[] = []): Map<number, string> {
  const testFiles = new Map<number, string>();
  for (const [testFile, lines] of ranBy) {
    for (const line of lines) testFiles.set(line, testFile);
  }
  return testFiles;
}

/** What a change did to the lines of one file of the head. */
export interface LineChanges {
  lost: LineRange[];
  gained: number;
  /** They were counted at the base, and `# nocov` or `.covrignore` now leaves them out. */
  excluded: LineRange[];
}
