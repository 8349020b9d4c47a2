// Lines that ran at the base and not in the head may run only by chance, as after `runif()`.
import { stoppedOnBothSides, whyEndedEarly } from '../../compare/early-ends.js';
import { LineMap } from '../../compare/line-map.js';
import type { LineRange } from '../../compare/lines/line-ranges.js';
import { LineComparison } from '../../compare/lines/lines.js';
import { withWrittenNames } from '../../compare/lines/written-names.js';
import { keyOf, unique, uniqueBy } from '../../shared/collections.js';
import { emptySide, hasFailed, type Run, type Side, wasRaised } from '../../shared/model.js';
import { entryInPackage } from '../../shared/repository-paths.js';
import { counterNamesOf, spanOf } from '../suite/attribution.js';
import { failedTests, type Results } from '../suite/results.js';
import { type Facts, isOfHead, type Log, type Ran, runsOf, withReason } from './attempt.js';
import { baseOf, headOf } from './sides.js';

/** Empty if a side ended early, since no line counts as lost then. */
export function lostLines(log: Log, facts: Facts): LineRange[] {
  const head = headOf(log, facts);
  const base = baseOf(log, facts);
  if (!head?.coverage || !base?.coverage) return [];
  const lineMap = new LineMap(facts.changes);
  const stopped = stoppedOnBothSides(base, head, lineMap);
  if (whyEndedEarly(base, head, stopped) !== undefined) return [];
  return new LineComparison(base, head, lineMap).changes().lost;
}

/** The test files that ran these lines at the base, and that the change leaves alone. */
export function unchangedTestFiles(ranges: LineRange[], { changes, prefix }: Facts): string[] {
  const changed = new Set(changes.map(({ from }) => from));
  const files = unique(ranges.flatMap(({ ranBy }) => ranBy));
  return files.filter((file) => !changed.has(file)).map((file) => file.slice(prefix.length));
}

/** An error that the base does not have explains by itself why a file runs fewer lines. */
export function filesWithNewErrors(log: Log, facts: Facts): string[] {
  const filesWithErrors = ({ tests }: Side = emptySide()): string[] =>
    tests
      .filter((test) => hasFailed(test) && test.problems.some(({ message }) => wasRaised(message)))
      .map((test) => entryInPackage(test, facts.prefix));
  const atBase = filesWithErrors(baseOf(log, facts));
  return filesWithErrors(headOf(log, facts)).filter((file) => !atBase.includes(file));
}

function countersReached({ firstRuns }: Results, files?: string[]): Set<string> {
  const chosen = firstRuns.filter(({ testFile }) => files?.includes(testFile) ?? true);
  return new Set(chosen.flatMap(({ keys }) => keys));
}

/** The functions with a statement that only one of two runs of the same code reached. */
function functionsThatDiffer(
  first: Ran,
  { request, results: again }: Ran,
): [file: string, name: string][] {
  const reachedAtFirst = countersReached(first.results);
  const reachedAgain = countersReached(again);
  const gained = [...reachedAgain].filter((key) => !reachedAtFirst.has(key));
  const expected = [...countersReached(first.results, request.files)];
  // A run with failures may have stopped short, so what it missed shows nothing.
  const isWhole = again.cutShort.size === 0 && failedTests(again).length === 0;
  const missed = isWhole ? expected.filter((key) => !reachedAgain.has(key)) : [];

  const spans = [...gained, ...missed].map((key) => spanOf('', key));
  const places = new Set(spans.map(({ name, first: line }) => keyOf(name, line)));
  const { coverage = [], code } = first.measured ?? {};
  return withWrittenNames(coverage, code).flatMap(({ file, rows }) => {
    return rows
      .filter(([line]) => counterNamesOf(file).some((name) => places.has(keyOf(name, line))))
      .map(([, name]): [string, string] => [file, name]);
  });
}

/** Returns a test for lines of the head that are in a function whose lines vary. */
export function varyingTest(log: Log, { changes, prefix }: Facts): (range: LineRange) => boolean {
  const lineMap = new LineMap(changes);
  const keys = withReason(log, 'chance').flatMap((attempt) => {
    const first = runsOf(log, attempt.request.side)?.first;
    if (!first || attempt.outcome !== 'ran') return [];
    return functionsThatDiffer(first, attempt).map(([file, name]) => {
      const path = prefix + file;
      return keyOf(isOfHead(attempt.request) ? path : lineMap.file(path), name);
    });
  });
  const varying = new Set(keys);
  return (range) => varying.has(keyOf(range.file, range.function));
}

export function varyingFunctions(log: Log, facts: Facts): Run['varying'] {
  if (withReason(log, 'chance').length === 0) return undefined;
  const ranges = lostLines(log, facts).filter(varyingTest(log, facts));
  const functions = ranges.map((range) => ({ file: range.file, function: range.function }));
  return functions.length > 0 ? uniqueBy(functions, keyOf) : undefined;
}
