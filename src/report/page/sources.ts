// Each file's source, with what became of each of its lines.
import { gzipSync } from 'node:zlib';
import { LineMap } from '../../compare/line-map.js';
import {
  idleRows,
  type LineRange,
  linesOf,
  testFilesByLine,
} from '../../compare/lines/line-ranges.js';
import { LineComparison, unmeasuredIn, unseenLines } from '../../compare/lines/lines.js';
import { groupBy, sum, unique } from '../../shared/collections.js';
import type { FileCoverage, Mutant } from '../../shared/model.js';
import { withVisibleDirection } from '../../shared/text/clean.js';
import { placeText } from '../../shared/text/words.js';
import { faultText } from '../blocks/mutation.js';
import { slowestTests } from '../blocks/times.js';
import { byUsefulness } from '../places.js';
import type { Report } from '../report.js';
import { MARKS, type PageSource } from './data.js';

/** By path. A file that cannot be read is not among them. */
export type Texts = Map<string, string>;

const MOST_PLAIN = 2_000_000;
const MOST_PACKED = 3_500_000;

export function filesOnPage({ run, problems, parity }: Report): string[] {
  const places = [
    ...problems,
    ...unmeasuredIn(parity.patch),
    ...slowestTests(run),
    ...(run.head.coverage ?? []),
    ...(run.mutation?.mutants ?? []),
  ].sort(byUsefulness(run.changes));
  return unique(places.flatMap(({ file }) => file ?? []));
}

const linesIn = ({ line, endLine }: LineRange): number[] =>
  Array.from({ length: Math.min(endLine - line + 1, MOST_PLAIN) }, (_, index) => line + index);

/** Line numbers, by what is known of them besides their counts. */
type LineSets = Record<'added' | 'lost' | 'unseen' | 'newUnmeasured', Set<number>>;

function marksOf(length: number, coverage: FileCoverage | undefined, sets: LineSets): string {
  const marks = Array<string>(length).fill(MARKS.uncounted);
  for (const line of linesOf(coverage?.rows ?? [])) {
    if (line.number > length) break;
    const isIdle = idleRows(line) > 0;
    let mark: string = isIdle ? MARKS.idle : MARKS.run;
    if (sets.added.has(line.number)) mark = isIdle ? MARKS.newIdle : MARKS.newRun;
    if (isIdle && sets.unseen.has(line.number)) mark = MARKS.unseen;
    marks[line.number - 1] = sets.lost.has(line.number) ? MARKS.lost : mark;
  }
  for (const line of sets.newUnmeasured) if (line <= length) marks[line - 1] = MARKS.newUnseen;
  return marks.join('');
}

function ranBy(coverage: FileCoverage | undefined, lost: LineRange[]): PageSource['ranBy'] {
  const testFiles = testFilesByLine(coverage?.ranBy);
  for (const range of lost) {
    for (const line of linesIn(range)) testFiles.set(line, range.ranBy.join(', '));
  }
  const byTestFile = groupBy(testFiles, ([, testFile]) => testFile);
  return [...byTestFile].map(([testFile, entries]) => [testFile, entries.map(([line]) => line)]);
}

function mutantText(mutant: Mutant): string {
  const { outcome, by } = mutant;
  const test = by && `${by.name ?? ''} (${placeText(by)})`.trim();
  const fate = {
    caught: `caught by ${test}`,
    lost: `caught only at the base, by ${test}`,
    missed: 'not caught',
    uncaught: 'not caught on either side',
  }[outcome];
  return `${faultText(mutant).replaceAll('`', '')}: ${fate}`;
}

const sizeOf = (source: PageSource): number => Buffer.byteLength(JSON.stringify(source));

/** The files come in order of use, so those that are left out matter least. */
function fitted(sources: PageSource[]): PageSource[] {
  if (sum(sources.map(sizeOf)) <= MOST_PLAIN) return sources;
  let room = MOST_PACKED;
  return sources.flatMap((source) => {
    const packed = { ...source, text: gzipSync(source.text).toString('base64'), isPacked: true };
    if (sizeOf(packed) > room) return [];
    room -= sizeOf(packed);
    return [packed];
  });
}

export function pageSources({ run, parity, problems }: Report, texts: Texts): PageSource[] {
  const comparison = new LineComparison(run.base, run.head, new LineMap(run.changes ?? []));
  const coverages = new Map(run.head.coverage?.map((coverage) => [coverage.file, coverage]));
  const lostByFile = groupBy(parity.lines?.lost ?? [], ({ file }) => file);
  const mutantsByFile = groupBy(run.mutation?.mutants ?? [], ({ file }) => file);
  const codeOf = new Map(run.head.code?.map((code) => [code.file, code]));
  const unmeasuredByFile = groupBy(unmeasuredIn(parity.patch), ({ file }) => file);
  const errors = problems.filter(({ level }) => level === 'error');
  const errorsByFile = groupBy(errors, ({ file }) => file);

  const sources = [...texts].map(([path, text]): PageSource => {
    const coverage = coverages.get(path);
    const lost = lostByFile.get(path) ?? [];
    const newLines = run.changes ? comparison.newLines(path) : [];
    const added = new Set(newLines.map(({ number }) => number));
    const marks = marksOf(text.split('\n').length, coverage, {
      added,
      lost: new Set(lost.flatMap(linesIn)),
      unseen: unseenLines(codeOf.get(path)),
      newUnmeasured: new Set(unmeasuredByFile.get(path)?.flatMap(linesIn)),
    });
    const failed = unique(errorsByFile.get(path)?.flatMap(({ line }) => line ?? []) ?? []);
    const mutants = mutantsByFile.get(path) ?? [];
    const faults = mutants.map((mutant): [number, string] => [mutant.line, mutantText(mutant)]);
    return {
      path,
      text: withVisibleDirection(text),
      marks,
      failed,
      ranBy: ranBy(coverage, lost),
      faults,
    };
  });
  return fitted(sources);
}
