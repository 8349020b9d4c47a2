// Figures from covr's rows, and the merging of coverage that was measured in parts.
import { compareText, groupBy, keyOf, sum } from '../collections.js';
import type { FileCoverage } from '../model.js';

export interface Tally {
  run: number;
  total: number;
}

export function tally(files: FileCoverage[]): Tally {
  return {
    run: sum(files.map(({ rows }) => rows.filter(([, , hits]) => hits > 0).length)),
    total: sum(files.map(({ rows }) => rows.length)),
  };
}

/** The arithmetic is in covr's order, so that the last digit is the same. */
export const percent = ({ run, total }: Tally): number | undefined =>
  total === 0 ? undefined : (run / total) * 100;

type Span = NonNullable<FileCoverage['spans']>[number];

function addUp<T extends (string | number)[]>(records: T[]): T[] {
  return [...groupBy(records, (record) => keyOf(...record.slice(0, -1))).values()].map(
    (same) => [...same[0].slice(0, -1), sum(same.map((record) => Number(record.at(-1))))] as T,
  );
}

/** A row's hits are the fewest of any span on its line. Two parts may each run half of a line, so spans are added first. */
function rowsFromSpans(rows: FileCoverage['rows'], spans: Span[]): FileCoverage['rows'] {
  const spansOf = groupBy(spans, (span) => span[4]);
  return [...groupBy(rows, ([, name]) => name)]
    .flatMap(([name, own]) => {
      const lines = own.map(([line]) => line).sort((a, b) => a - b);
      const fewest = new Map<number, number>();
      let from = 0;
      for (const [first, , last, , , hits] of (spansOf.get(name) ?? []).sort(
        (a, b) => a[0] - b[0],
      )) {
        while ((lines[from] ?? Infinity) < first) from++;
        for (let index = from, line; (line = lines[index] ?? Infinity) <= last; index++)
          fewest.set(line, Math.min(hits, fewest.get(line) ?? hits));
      }
      return own.map(([line, , hits]): FileCoverage['rows'][number] => [
        line,
        name,
        fewest.get(line) ?? hits,
      ]);
    })
    .sort((a, b) => a[0] - b[0]);
}

export function mergeCoverage(parts: FileCoverage[][]): FileCoverage[] {
  return [...groupBy(parts.flat(), ({ file }) => file)]
    .sort(([a], [b]) => compareText(a, b))
    .map(([file, same]) => {
      const rows = addUp(same.flatMap((part) => part.rows));
      const spans = same.every((part) => part.spans)
        ? addUp(same.flatMap((part) => part.spans ?? []))
        : undefined;
      return {
        file,
        rows: spans ? rowsFromSpans(rows, spans) : rows,
        spans,
        ranBy: same.flatMap((part) => part.ranBy ?? []),
      };
    });
}
