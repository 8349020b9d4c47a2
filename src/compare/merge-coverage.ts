// Coverage that was measured in parts, as one.
import { compareText, groupBy, groupsOf, keyOf, sum } from '../shared/collections.js';
import type {
  CoverageRow,
  CoverageSpan,
  FileCode,
  FileCoverage,
  Statement,
} from '../shared/model.js';

/** Rows and spans both end in their hits, and the fields before say which code they are of. */
function addHits<T extends CoverageRow | CoverageSpan>(records: T[]): T[] {
  const codeOf = (record: T): (string | number)[] => record.slice(0, -1);
  const hitsOf = (record: T): number => Number(record.at(-1));
  return groupsOf(records, (record) => keyOf(...codeOf(record))).map((same) => {
    const hits = sum(same.map(hitsOf));
    return [...codeOf(same[0]), hits] as T;
  });
}

function fewestHitsByLine(lines: number[], spans: CoverageSpan[]): Map<number, number> {
  const sortedLines = lines.toSorted((a, b) => a - b);
  const sortedSpans = spans.toSorted(([firstLineA], [firstLineB]) => firstLineA - firstLineB);
  const lineAt = (index: number): number => sortedLines[index] ?? Infinity;
  const fewest = new Map<number, number>();
  let start = 0;
  for (const [firstLine, , lastLine, , , hits] of sortedSpans) {
    while (lineAt(start) < firstLine) start++;
    for (let index = start; lineAt(index) <= lastLine; index++) {
      const line = lineAt(index);
      fewest.set(line, Math.min(hits, fewest.get(line) ?? hits));
    }
  }
  return fewest;
}

/** A row's hits are the fewest of any span of its function on its line. */
function rowsFromSpans(rows: CoverageRow[], spans: CoverageSpan[]): CoverageRow[] {
  const rowsByFunction = groupBy(rows, ([, functionName]) => functionName);
  const spansByFunction = groupBy(spans, ([, , , , functionName]) => functionName);
  const recounted = [...rowsByFunction].flatMap(([functionName, ownRows]) => {
    const lines = ownRows.map(([line]) => line);
    const fewest = fewestHitsByLine(lines, spansByFunction.get(functionName) ?? []);
    return ownRows.map(([line, , hits]): CoverageRow => [
      line,
      functionName,
      fewest.get(line) ?? hits,
    ]);
  });
  return recounted.sort(([lineA], [lineB]) => lineA - lineB);
}

function mergeFile(file: string, parts: FileCoverage[]): FileCoverage {
  const rows = addHits(parts.flatMap((part) => part.rows));
  const ranBy = parts.flatMap((part) => part.ranBy ?? []);
  if (parts.some((part) => !part.spans)) return { file, rows, spans: undefined, ranBy };
  // Two parts may each run half of a line, so spans are added first.
  const spans = addHits(parts.flatMap((part) => part.spans ?? []));
  return { file, rows: rowsFromSpans(rows, spans), spans, ranBy };
}

export function mergeCoverage(parts: FileCoverage[][]): FileCoverage[] {
  const partsByFile = groupBy(parts.flat(), ({ file }) => file);
  const merged = [...partsByFile].map(([file, same]) => mergeFile(file, same));
  return merged.sort((a, b) => compareText(a.file, b.file));
}

/** Undefined unless all parts have statements. Those of one file are in the same order in each. */
export function mergeCode(parts: (FileCode[] | undefined)[]): FileCode[] | undefined {
  if (parts.includes(undefined)) return undefined;
  const all = parts.flatMap((part) => part ?? []);
  return groupsOf(all, ({ file }) => file).map((same) => {
    const routines = same[0].routines.map(({ statements, ...facts }, routine) => ({
      ...facts,
      statements: statements.map(([hash, lines, , hasOwnCount], index): Statement => {
        const ofEachPart = same.map((code) => code.routines[routine]?.statements[index]);
        const counts = ofEachPart.map((own) => own?.[2]).filter((hits) => typeof hits === 'number');
        return [hash, lines, counts.length > 0 ? sum(counts) : null, hasOwnCount];
      }),
    }));
    return { ...same[0], routines };
  });
}
