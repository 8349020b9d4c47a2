// Adds to the coverage which test file ran each line.
import { posix } from 'node:path';
import { groupBy, keyOf } from '../../shared/collections.js';
import { isRSource } from '../../shared/file-kinds.js';
import type { CodeLine, FileCoverage } from '../../shared/model.js';
import { type CountedSpan, positionOf } from '../code/counts.js';

/** covr's keys of the code that a test file was the first to run. */
export interface FirstRun {
  testFile: string;
  keys: string[];
}

interface CounterSpan {
  testFile: string;
  /** Of the file of code: without its directory, or in a project as `project/R/a.R`. */
  name: string;
  first: number;
  last: number;
  column: number;
}

const NUMBERS_IN_A_SRCREF = 8;

/** A key is the file's name and the numbers of a source reference. */
export function spanOf(testFile: string, key: string): CounterSpan {
  const parts = key.split(':');
  const [first = 0, , last = 0, , column = 0] = parts.splice(-NUMBERS_IN_A_SRCREF).map(Number);
  return { testFile, name: parts.join(':'), first, last, column };
}

/** The names by which covr's keys may know a file, which is given from the package. */
export const counterNamesOf = (file: string): string[] => [`project/${file}`, posix.basename(file)];

function linesByTestFile(spans: CounterSpan[]): Map<string, number[]> {
  const width = ({ first, last }: CounterSpan): number => last - first;
  const testFileOf = new Map<number, string>();
  // The narrowest span is written last, as it says most about a line.
  for (const { testFile, first, last } of spans.toSorted((a, b) => width(b) - width(a))) {
    for (let line = first; line <= last; line++) testFileOf.set(line, testFile);
  }
  return groupBy(testFileOf.keys(), (line) => testFileOf.get(line) ?? '');
}

export function withTestFiles(
  coverage: FileCoverage[],
  firstRuns: readonly FirstRun[],
): FileCoverage[] {
  const spans = firstRuns.flatMap(({ testFile, keys }) => keys.map((key) => spanOf(testFile, key)));
  const spansByName = groupBy(spans, ({ name }) => name);
  const filesByName = groupBy(coverage, ({ file }) => posix.basename(file));
  return coverage.map((file) => {
    const name = posix.basename(file.file);
    // A package's keys have no directory, so they cannot tell two files of one name apart.
    const ofName = filesByName.get(name)?.length === 1 ? spansByName.get(name) : undefined;
    const own = spansByName.get(`project/${file.file}`) ?? ofName;
    const ranBy = [...linesByTestFile(own ?? [])];
    return ranBy.length === 0 ? file : { ...file, ranBy };
  });
}

/** Returns a function from covr's keys to the statements that they count. */
export function statementFinder(
  spansByFile: Map<string, CountedSpan[]>,
  prefix: string,
): (keys: string[]) => CodeLine[] {
  const linesByStart = new Map<string, number[]>();
  for (const [file, spans] of spansByFile) {
    for (const { start, lines } of spans) {
      const key = keyOf(file, start);
      linesByStart.set(key, [...(linesByStart.get(key) ?? []), ...lines]);
    }
  }
  const rFiles = [...spansByFile.keys()].filter((file) => isRSource(file));
  const fileNamed = new Map(
    rFiles.flatMap((file) => counterNamesOf(file).map((name) => [name, file])),
  );
  return (keys) =>
    keys.flatMap((key) => {
      const { name, first, column } = spanOf('', key);
      const file = fileNamed.get(name);
      const lines = linesByStart.get(keyOf(file, positionOf(first, column))) ?? [];
      return file === undefined ? [] : lines.map((line) => ({ file: prefix + file, line }));
    });
}
