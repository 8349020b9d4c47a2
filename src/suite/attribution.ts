// Adds to the coverage which test file ran each line.
import { groupBy } from '../collections.js';
import type { FileCoverage } from '../model.js';

/** covr's keys of the code that a test file was the first to run. */
export interface FirstRun {
  testFile: string;
  keys: string[];
}

interface Span {
  testFile: string;
  file: string;
  first: number;
  last: number;
}

const NUMBERS_IN_A_SRCREF = 8;

/** A key is the file's name and the numbers of a source reference. */
export function spanOf(testFile: string, key: string): Span {
  const parts = key.split(':');
  const [first = 0, , last = 0] = parts.splice(-NUMBERS_IN_A_SRCREF).map(Number);
  return { testFile, file: `R/${parts.join(':')}`, first, last };
}

function linesByTestFile(spans: Span[]): Map<string, number[]> {
  const width = ({ first, last }: Span): number => last - first;
  const testFileOf = new Map<number, string>();
  // The narrowest span is written last, as it says most about a line.
  for (const { testFile, first, last } of spans.toSorted((a, b) => width(b) - width(a))) {
    for (let line = first; line <= last; line++) testFileOf.set(line, testFile);
  }
  return groupBy(testFileOf.keys(), (line) => testFileOf.get(line) ?? '');
}

export function withTestFiles(coverage: FileCoverage[], firstRuns: FirstRun[]): FileCoverage[] {
  const spans = firstRuns.flatMap(({ testFile, keys }) => keys.map((key) => spanOf(testFile, key)));
  const spansByFile = groupBy(spans, ({ file }) => file);
  return coverage.map((file) => {
    const ranBy = [...linesByTestFile(spansByFile.get(file.file) ?? [])];
    return ranBy.length === 0 ? file : { ...file, ranBy };
  });
}
