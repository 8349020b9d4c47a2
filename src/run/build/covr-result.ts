// Reads what `r/tasks/coverage.R` returns.
import { groupBy } from '../../shared/collections.js';
import { forR } from '../../shared/launch/r-platform.js';
import type { CoverageRow, CoverageSpan, FileCoverage } from '../../shared/model.js';
import { cleanText } from '../../shared/text/clean.js';
import { listOf, oneLine, quote, shorten } from '../../shared/text/words.js';
import { type CountedSpan, positionOf } from '../code/counts.js';

/** A data frame, column by column. */
interface Table {
  filename: string[];
  functions: (string | null)[];
  value: number[];
}

type RowTable = Table & { line: number[] };
type SpanTable = Table & Record<`${'first' | 'last'}_${'line' | 'byte' | 'column'}`, number[]>;

export interface CovrResult {
  rows?: RowTable;
  spans?: SpanTable;
  /** Of a project, where a figure of 0% could as well mean that its files were not found. */
  nothingRan?: boolean;
  error?: string;
  brokenTraces?: string[];
  nocov?: string[];
}

function indicesByFile({ filename }: Table): Map<string, number[]> {
  return groupBy(filename.keys(), (index) => filename[index] ?? '');
}

function rowAt(table: RowTable, index: number): CoverageRow {
  return [table.line[index] ?? 1, table.functions[index] ?? '', table.value[index] ?? 0];
}

function spanAt(table: SpanTable, index: number): CoverageSpan {
  return [
    table.first_line[index] ?? 1,
    table.first_byte[index] ?? 0,
    table.last_line[index] ?? 1,
    table.last_byte[index] ?? 0,
    table.functions[index] ?? '',
    table.value[index] ?? 0,
  ];
}

/** A file outside the package keeps its lines in the figure, under a name that is safe to store. */
const storableName = (file: string): string =>
  forR(file).replace(/^(\/|[A-Za-z]:\/)|\.\.\//g, '_/');

export function spansByFile({ spans }: CovrResult): Map<string, CountedSpan[]> {
  if (!spans) return new Map();
  const countedAt = (index: number): CountedSpan => ({
    start: positionOf(spans.first_line[index] ?? 0, spans.first_column[index] ?? 0),
    end: positionOf(spans.last_line[index] ?? 0, spans.last_column[index] ?? 0),
    hits: spans.value[index] ?? 0,
    lines: [],
  });
  const files = [...indicesByFile(spans)];
  return new Map(files.map(([file, indices]) => [storableName(file), indices.map(countedAt)]));
}

export function coverageOf({ rows, spans }: CovrResult): FileCoverage[] {
  if (!rows) return [];
  const spanIndices = spans && indicesByFile(spans);
  return [...indicesByFile(rows)].map(([file, indices]) => ({
    file: storableName(file),
    rows: indices.map((index) => rowAt(rows, index)),
    spans: spans && spanIndices?.get(file)?.map((index) => spanAt(spans, index)),
  }));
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
    return `${files} has a \`# nocov start\` or \`# nocov end\` without its partner`;
  }
  const reason = quote(shorten(oneLine(cleanText(error)), 300));
  return `covr stopped with ${reason}. Run \`covr::package_coverage()\` to see more`;
}
