// The coverage of one side: that of its first run, and of the passing tries of flaky tests.
import { mergeCode, mergeCoverage } from '../../compare/merge-coverage.js';
import { type FileCoverage, isFlaky, type Side, type Test } from '../../shared/model.js';
import { entryFile } from '../../shared/repository-paths.js';
import { failedTests, groupsOfFiles, type Results, testKey } from '../suite/results.js';
import { type Facts, type Ran, type Runs, withReason } from './attempt.js';

const hasCounts = ({ measured }: Ran): boolean => measured !== undefined;

const countedAgain = ({ repeats }: Runs): Ran[] =>
  withReason(repeats, 'lines-of-flaky').filter(hasCounts);

/** Flaky tests that have failed in every run whose lines were counted. */
export function uncountedFlakyTests(runs: Runs, standing: Results): Test[] {
  const flaky = standing.tests.filter(isFlaky);
  const failures = [runs.first, ...countedAgain(runs)].map(({ results }) => {
    return new Set(failedTests(results).map(testKey));
  });
  return flaky.filter((test) => failures.every((failed) => failed.has(testKey(test))));
}

/** Files and directories some of whose lines were not counted, though they might have run. */
function gapsIn(runs: Runs, standing: Results): string[] {
  const completed = countedAgain(runs).flatMap(({ results }) => {
    return [...groupsOfFiles(results).keys()].filter((file) => !results.cutShort.has(file));
  });
  const ofFirst = [...runs.first.results.cutShort].filter((path) => !completed.includes(path));
  const ofFlaky = uncountedFlakyTests(runs, standing).flatMap((test) => entryFile(test) ?? []);
  return [...ofFirst, ...ofFlaky];
}

const withoutSpans = (file: FileCoverage): FileCoverage => ({ ...file, spans: undefined });

export type Measurement = Pick<Side, 'coverage' | 'code' | 'cutShort'>;

export function measurementOf(
  runs: Runs,
  standing: Results,
  { isShard, hasSlowSide }: Facts,
): Measurement | undefined {
  const { measured } = runs.first;
  if (!measured) return undefined;
  const all = [runs.first, ...countedAgain(runs)].flatMap((attempt) => attempt.measured ?? []);
  let { coverage, code } = measured;
  if (all.length > 1) {
    coverage = mergeCoverage(all.map((part) => part.coverage));
    code = mergeCode(all.map((part) => part.code));
  }
  // Spans are large, and of use only to a result that will be merged with others.
  if (!isShard && !hasSlowSide) coverage = coverage.map(withoutSpans);
  return { coverage, code, cutShort: gapsIn(runs, standing) };
}
