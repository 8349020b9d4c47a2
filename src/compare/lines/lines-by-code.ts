// What became of a file's lines, judged by the statements on them.
import { keyOf } from '../../shared/collections.js';
import type { FileCode, FileCoverage, Statement } from '../../shared/model.js';
import {
  idleRows,
  type Line,
  type LineChanges,
  type LineRange,
  linesOf,
  toRanges,
  uncountedRanges,
} from './line-ranges.js';
import type { Origin } from './statements.js';

export interface Past {
  origins: Map<Statement, Origin>;
  /** The test file that ran a line of the base. */
  testFileAt: (file: string, line: number) => string | undefined;
  isCounted: (file: string, line: number) => boolean;
}

/** A count that a statement shared does not show that it ran, unless it still shares one. */
function stoppedRunning(before: Statement, after: Statement): boolean {
  const [, , hitsBefore, hadOwnCount] = before;
  const [, , hitsAfter, hasOwnCount] = after;
  return (hitsBefore ?? 0) > 0 && hitsAfter === 0 && (hadOwnCount || !hasOwnCount);
}

const statementsOf = (code: FileCode): Statement[] =>
  code.routines.flatMap(({ statements }) => statements);

function excludedRanges(code: FileCode, past: Past): LineRange[] {
  if (!code.mayExclude) return [];
  return code.routines.flatMap(({ name, statements }) => {
    const numbers = statements.flatMap((statement) => {
      const [, lines, hits] = statement;
      const origin = past.origins.get(statement);
      if (!origin || hits !== null) return [];
      const [, oldLines, oldHits] = origin.statement;
      const counted = oldLines.filter((line) => past.isCounted(origin.file, line));
      return oldHits === null ? [] : lines.slice(0, counted.length);
    });
    return uncountedRanges(code.file, name, numbers);
  });
}

export function compareByCode(
  code: FileCode,
  coverage: FileCoverage | undefined,
  past: Past,
): LineChanges {
  const testFileOfLost = new Map<number, string | undefined>();
  const started = new Set<number>();
  for (const statement of statementsOf(code)) {
    const origin = past.origins.get(statement);
    if (!origin) continue;
    const [, lines] = statement;
    const [, [oldLine = 0]] = origin.statement;
    if (stoppedRunning(origin.statement, statement) && !origin.isAmbiguous) {
      for (const line of lines) testFileOfLost.set(line, past.testFileAt(origin.file, oldLine));
    } else if (stoppedRunning(statement, origin.statement)) {
      for (const line of lines) started.add(line);
    }
  }
  const lines = linesOf(coverage?.rows ?? []);
  const lost = lines.filter((line) => testFileOfLost.has(line.number) && idleRows(line) > 0);
  const testFiles = new Map(lost.map((line) => [line, testFileOfLost.get(line.number)]));
  return {
    lost: toRanges(code.file, lost, testFiles),
    gained: lines.filter(({ number, run }) => started.has(number) && run > 0).length,
    excluded: excludedRanges(code, past),
  };
}

/** The counted lines that have a statement which the base lacks. */
export function linesWithNewCode(code: FileCode, lines: Line[], origins: Past['origins']): Line[] {
  const numbers = new Set<number>();
  for (const statement of statementsOf(code)) {
    const [, own, hits] = statement;
    if (hits !== null && !origins.has(statement)) for (const line of own) numbers.add(line);
  }
  return lines.filter(({ number }) => numbers.has(number));
}

/** covr counts lines, so joining or splitting them moves a percentage while the same code runs. */
function whatRuns({ routines }: FileCode): string {
  const states = routines.flatMap(({ statements }) =>
    statements.map(([hash, , hits]) => keyOf(hash, hits === null ? null : hits > 0)),
  );
  return states.sort().join();
}

/** Whether two versions of a file have the same statements, and the same ones run. */
export const runsAsBefore = (before?: FileCode, after?: FileCode): boolean =>
  before !== undefined && after !== undefined && whatRuns(before) === whatRuns(after);
