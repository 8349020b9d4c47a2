// Which lines a change lost, gained, or added without running them.
import { groupBy, type NonEmpty, sum, unique } from '../collections.js';
import type { CoverageRow, FileCoverage, RanBy } from '../model.js';
import type { Tally } from './coverage.js';
import type { Trail } from './trail.js';

/** Neighbouring lines of one function. Only `count` of them count as code. */
export interface LineRange {
  file: string;
  line: number;
  endLine: number;
  count: number;
  function: string;
  ranBy: string[];
}

export interface Patch extends Tally {
  idle: LineRange[];
}

/** A line of code, with a tally of its rows: one for each function on it. */
interface Line extends Tally {
  number: number;
  function: string;
}

interface Survivor {
  before: Line;
  now: Line;
}

const idleRows = ({ run, total }: Line): number => total - run;

function lineFromRows(number: number, rows: NonEmpty<CoverageRow>): Line {
  const idle = rows.filter(([, , hits]) => hits === 0);
  const [, functionName] = idle[0] ?? rows[0];
  return { number, run: rows.length - idle.length, total: rows.length, function: functionName };
}

function linesOf(rows: CoverageRow[]): Line[] {
  const rowsByLine = groupBy(rows, ([line]) => line);
  const lines = [...rowsByLine].map(([number, same]) => lineFromRows(number, same));
  return lines.sort((a, b) => a.number - b.number);
}

/** `lines` are in order. */
function toRanges(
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

/**
 * A diff may pair a common line, such as `return(NULL)`, of a deleted function with one of a new
 * function. So a line is followed into a function of another name only if most of its function
 * went with it.
 */
function survivors(file: string, baseLines: Line[], headLines: Line[], trail: Trail): Survivor[] {
  const headByNumber = new Map(headLines.map((line) => [line.number, line]));

  function follow(before: Line): Survivor[] {
    const now = headByNumber.get(trail.line(file, before.number) ?? 0);
    return now ? [{ before, now }] : [];
  }

  const baseByFunction = groupBy(baseLines, (line) => line.function);
  return [...baseByFunction].flatMap(([oldName, lines]) => {
    const byNewFunction = groupBy(lines.flatMap(follow), ({ now }) => now.function);
    return [...byNewFunction].flatMap(([newName, followed]) => {
      const isMostOfFunction = followed.length * 2 > lines.length;
      return newName === oldName || isMostOfFunction ? followed : [];
    });
  });
}

function testFilesByLine(ranBy: RanBy[] = []): Map<number, string> {
  const testFiles = new Map<number, string>();
  for (const [testFile, lines] of ranBy) {
    for (const line of lines) testFiles.set(line, testFile);
  }
  return testFiles;
}

interface LineChanges {
  lost: LineRange[];
  gained: number;
}

function compareFile(base: FileCoverage, head: FileCoverage, trail: Trail): LineChanges {
  const headLines = linesOf(head.rows);
  const testFiles = testFilesByLine(base.ranBy);
  const testFileOfLost = new Map<Line, string | undefined>();
  let gained = 0;
  for (const { before, now } of survivors(base.file, linesOf(base.rows), headLines, trail)) {
    const isLost = now.run < before.run && idleRows(now) > idleRows(before);
    const isGained = now.run > before.run && idleRows(before) > 0;
    if (isLost) testFileOfLost.set(now, testFiles.get(before.number));
    else if (isGained) gained++;
  }
  const lostLines = headLines.filter((line) => testFileOfLost.has(line));
  return { lost: toRanges(head.file, lostLines, testFileOfLost), gained };
}

export function compareLines(
  base: FileCoverage[],
  head: FileCoverage[],
  trail: Trail,
): LineChanges {
  const headFiles = new Map(head.map((coverage) => [coverage.file, coverage]));
  const changes = base.flatMap((before) => {
    const now = headFiles.get(trail.file(before.file) ?? '');
    return now ? [compareFile(before, now, trail)] : [];
  });
  return {
    lost: changes.flatMap(({ lost }) => lost),
    gained: sum(changes.map(({ gained }) => gained)),
  };
}

/** `back` leads from the head to the base. */
export function patchCoverage(head: FileCoverage[], back: Trail): Patch {
  const patch: Patch = { run: 0, total: 0, idle: [] };
  for (const { file, rows } of head) {
    const added = linesOf(rows).filter(({ number }) => back.line(file, number) === undefined);
    const idle = added.filter((line) => idleRows(line) > 0);
    patch.total += added.length;
    patch.run += added.length - idle.length;
    patch.idle = patch.idle.concat(toRanges(file, idle));
  }
  return patch;
}
