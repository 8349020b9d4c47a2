// Follows lines through git's diff, for a file or a stored run that has no statements.
import { groupBy } from '../../shared/collections.js';
import type { FileCoverage } from '../../shared/model.js';
import type { LineMap } from '../line-map.js';
import { isMostOf } from '../renames.js';
import {
  idleRows,
  type Line,
  type LineChanges,
  linesOf,
  testFilesByLine,
  toRanges,
} from './line-ranges.js';

interface Survivor {
  before: Line;
  now: Line;
}

/**
 * A diff may pair a common line, such as `return(NULL)`, of a deleted function with one of a new
 * function. So a line is followed into a function of another name only if most of its function
 * went with it.
 */
function survivors(
  file: string,
  baseLines: Line[],
  headLines: Line[],
  lineMap: LineMap,
): Survivor[] {
  const headByNumber = new Map(headLines.map((line) => [line.number, line]));

  function follow(before: Line): Survivor[] {
    const now = headByNumber.get(lineMap.line(file, before.number) ?? 0);
    return now ? [{ before, now }] : [];
  }

  const baseByFunction = groupBy(baseLines, (line) => line.function);
  return [...baseByFunction].flatMap(([oldName, lines]) => {
    const byNewFunction = groupBy(lines.flatMap(follow), ({ now }) => now.function);
    return [...byNewFunction].flatMap(([newName, followed]) => {
      return newName === oldName || isMostOf(followed, lines) ? followed : [];
    });
  });
}

export function compareByDiff(
  base: FileCoverage,
  head: FileCoverage,
  lineMap: LineMap,
): LineChanges {
  const headLines = linesOf(head.rows);
  const testFiles = testFilesByLine(base.ranBy);
  const testFileOfLost = new Map<Line, string | undefined>();
  let gained = 0;
  for (const { before, now } of survivors(base.file, linesOf(base.rows), headLines, lineMap)) {
    const isLost = now.run < before.run && idleRows(now) > idleRows(before);
    const isGained = now.run > before.run && idleRows(before) > 0;
    if (isLost) testFileOfLost.set(now, testFiles.get(before.number));
    else if (isGained) gained++;
  }
  const lostLines = headLines.filter((line) => testFileOfLost.has(line));
  return { lost: toRanges(head.file, lostLines, testFileOfLost), gained, excluded: [] };
}
