// Reads what `r/tasks/coverage.R` returns.
import { groupBy } from '../../shared/collections.js';
import { forR } from '../../shared/launch/r-platform.js';
import type { CoverageRow, CoverageSpan, FileCoverage } from '../../shared/model.js';
import { cleanText } from '../../shared/text/clean.js';
import { listOf, oneLine, quote, shorten } from '../../shared/text/words.js';
import { type CountedSpan, positionOf } from '../code/counts.js';

interface Counter {
  filename: string;
  functions: string | null;
  value: number;
}

type CovrRow = Counter & { line: number };
type CovrSpan = Counter & Record<`${'first' | 'last'}_${'line' | 'byte' | 'column'}`, number>;
/** A data frame, column by column. */
type Table<T> = { [Name in keyof T]: T[Name][] };

export interface CovrResult {
  rows?: Table<CovrRow>;
  spans?: Table<CovrSpan>;
  ignored?: string[];
  error?: string;
  brokenTraces?: string[];
  nocov?: string[];
}

/** A file outside the package keeps its lines in the figure, under a name that is safe to store. */
const storableName = (file: string): string =>
  forR(file).replace(/^(\/|[A-Za-z]:\/)|\.\.\//g, '_/');

/** The rows of a table, each as `convert` makes it, by their files. */
function byFile<T extends Counter, U>(
  table: Table<T> | undefined,
  convert: (row: T) => U,
): Map<string, U[]> {
  const columns = Object.entries<unknown[]>(table ?? {});
  const rowAt = (index: number): U =>
    convert(
      Object.fromEntries(columns.map(([name, values]) => [name, values[index]])) as unknown as T,
    );
  const files = groupBy(table?.filename.keys() ?? [], (index) => table?.filename[index] ?? '');
  return new Map([...files].map(([file, indices]) => [storableName(file), indices.map(rowAt)]));
}

export const spansByFile = ({ spans }: CovrResult): Map<string, CountedSpan[]> =>
  byFile(spans, (span) => ({
    start: positionOf(span.first_line, span.first_column),
    end: positionOf(span.last_line, span.last_column),
    hits: span.value,
    function: span.functions ?? undefined,
    lines: [],
  }));

export function coverageOf(result: CovrResult): FileCoverage[] {
  const rows = byFile(result.rows, (row): CoverageRow => [
    row.line,
    row.functions ?? '',
    row.value,
  ]);
  const spans = byFile(result.spans, ({ functions, value, ...at }): CoverageSpan => {
    return [at.first_line, at.first_byte, at.last_line, at.last_byte, functions ?? '', value];
  });
  return [...rows].map(([file, own]) => ({ file, rows: own, spans: spans.get(file) }));
}

export function describeFault(result: CovrResult, prefix: string): string {
  const { error = '', brokenTraces = [], nocov = [] } = result;
  if (brokenTraces.length > 0) {
    return (
      `covr's trace ${listOf(brokenTraces.map(quote))} is broken. That happens when an R process ` +
      'is killed as it exits; let tests wait for the processes that they start'
    );
  }
  if (nocov.length > 0 && /range (start|end)|nocov/i.test(error)) {
    const files = listOf(nocov.map((file) => quote(prefix + file)));
    return `${files} has a \`# nocov start\` or \`# nocov end\` without the matching comment`;
  }
  const reason = quote(shorten(oneLine(cleanText(error)), 300));
  if (/gcov/.test(error)) {
    return (
      `gcov could not read what the compiler wrote: ${reason}. Name the gcov of R's compiler ` +
      'in `.Rprofile`, with `options(covr.gcov = "…")`'
    );
  }
  return `covr stopped with ${reason}. Run \`covr::package_coverage()\` to see more`;
}
