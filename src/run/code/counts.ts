// Gives each statement the count that covr took for it.
import { unique } from '../../shared/collections.js';
import type { CoverageRow, Routine, Statement } from '../../shared/model.js';
import { fingerprint } from '../../shared/text/fingerprint.js';
import type { CompiledRoutine } from './compiled.js';

/** A piece of R code that covr counts. Positions are ordered by `positionOf`. */
export interface CountedSpan {
  start: number;
  end: number;
  hits: number;
  /** covr's name for its function. */
  function?: string;
  /** The first lines of the statements that it counts. It is filled in by `countRStatements`. */
  lines: number[];
}

/** One file of what `r/tasks/statements.R` returns, column by column, in the file's order. */
export interface RStatements {
  file: string;
  /** The statements outside any function, among them each function's heading. */
  outside: string[];
  functions: string[];
  functionIndex: number[];
  text: string[];
  /** The first and last line of each token, as `3-3 3-5`. */
  lines: string[];
  line: number[];
  column: number[];
}

const WIDEST_LINE = 1_000_000;

export const positionOf = (line: number, column: number): number => line * WIDEST_LINE + column;

function linesIn(ranges: string): number[] {
  const lines = new Set<number>();
  for (const range of new Set(ranges.split(' '))) {
    const [first = 1, last = first] = range.split('-').map(Number);
    for (let line = first; line <= last; line++) lines.add(line);
  }
  return [...lines].sort((a, b) => a - b);
}

/** Returns a function that gives the innermost span at each of a rising series of positions. */
function spanFinder(spans: CountedSpan[]): (position: number) => CountedSpan | undefined {
  const waiting = spans.toSorted((a, b) => b.start - a.start || a.end - b.end);
  const open: CountedSpan[] = [];
  return (position) => {
    while ((waiting.at(-1)?.start ?? Infinity) <= position) open.push(...waiting.splice(-1));
    while ((open.at(-1)?.end ?? Infinity) < position) open.pop();
    return open.at(-1);
  };
}

function noteOtherName(routine: Routine, counted: string | undefined): void {
  if (!counted || routine.name === '' || counted === routine.name) return;
  routine.countedAs = unique([...(routine.countedAs ?? []), counted]);
}

export function countRStatements(file: RStatements, spans: CountedSpan[]): Routine[] {
  const routines = file.functions.map((name): Routine => ({ name, statements: [] }));
  const spanAt = spanFinder(spans);
  const used = new Set<CountedSpan | undefined>();
  for (const [index, text] of file.text.entries()) {
    const span = spanAt(positionOf(file.line[index] ?? 0, file.column[index] ?? 0));
    const lines = linesIn(file.lines[index] ?? '');
    const statement: Statement = [fingerprint(text), lines, span?.hits ?? null, !used.has(span)];
    used.add(span);
    span?.lines.push(...lines.slice(0, 1));
    const routine = routines[file.functionIndex[index] ?? 0];
    routine?.statements.push(statement);
    if (routine) noteOtherName(routine, span?.function);
  }
  return routines;
}

/** gcov counts lines, so only the first statement on a line is sure to have run. */
export function countCompiled(routines: CompiledRoutine[], rows: CoverageRow[]): Routine[] {
  const hitsByLine = new Map(rows.map(([line, , hits]) => [line, hits]));
  const used = new Set<number>();
  const counted = routines.map(({ name, statements }) => ({
    name,
    statements: statements.map(({ text, lines }): Statement => {
      const withRows = lines.filter((line) => hitsByLine.has(line));
      const hits = withRows.reduce((most, line) => Math.max(most, hitsByLine.get(line) ?? 0), 0);
      const hasOwnCount = withRows.some((line) => !used.has(line));
      for (const line of lines) used.add(line);
      return [fingerprint(text), lines, withRows.length > 0 ? hits : null, hasOwnCount];
    }),
  }));
  // Declarations and tables outside any function are of no use, and can be most of a file.
  return counted.map(({ name, statements }) => ({
    name,
    statements: statements.filter(([, , hits]) => name !== '' || hits !== null),
  }));
}
