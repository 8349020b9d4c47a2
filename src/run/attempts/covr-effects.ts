// Which results of a run under covr may be covr's doing.
import { keyOf, unique } from '../../shared/collections.js';
import type { Problem } from '../../shared/model.js';
import { entryFile, isWithin } from '../../shared/repository-paths.js';
import { groupsOfFiles, type Results, testKey, WHOLE_PACKAGE } from '../suite/results.js';
import { type Facts, type Log, type Ran, runsOf, type SuiteFacts } from './attempt.js';
import { matters, type Wanted, whereToRepeat } from './repeat.js';
import { resultsWithoutCovr } from './standing.js';

const NAMES_COVR = /covr|coverage/i;
// Reasons that testthat gives itself, which are the same without covr.
const NOT_ABOUT_COVR = /^On (CRAN|CI|Linux|Mac|Windows)|cannot be loaded$|is not installed\.?$/;

function groupsWithoutTests({ tests, reached }: Results): string[] {
  const withTests = new Set(tests.map(({ group }) => group));
  const withFiles = [...reached].filter(([, { matched }]) => matched > 0);
  return withFiles.map(([name]) => name).filter((name) => !withTests.has(name));
}

/** Files that skipped a test because of covr, or ran none of the tests in their source. */
function filesThatHidTests({ results, suite }: Ran): string[] {
  const { tests, fileGroups } = results;
  const skipped = tests.filter(({ status }) => status === 'skipped');
  const onCovr = skipped.filter(({ reason = '' }) => NAMES_COVR.test(reason));
  const accounted = tests.filter(
    ({ kind, reason = '' }) => kind !== 'outside' || NOT_ABOUT_COVR.test(reason),
  );
  const accountedFiles = new Set(accounted.map(entryFile));
  const written = suite.written?.directories.flatMap(({ files }) => files) ?? [];
  const withTests = written.filter((file) => file.tests.length > 0).map(({ file }) => file);
  const silent = withTests.filter((file) => fileGroups.has(file) && !accountedFiles.has(file));
  return [...onCovr.flatMap((test) => entryFile(test) ?? []), ...silent];
}

/** Whether a file that was not run by itself can still change what tests do. */
function isSharedCode(file: string, { plan, written }: SuiteFacts): boolean {
  const groups = plan.groups.filter(({ dir }) => isWithin(file, dir));
  if (groups.length > 0 && groups.every(({ skipped }) => skipped)) return false;
  if (plan.jobs.some(({ role, script }) => role === 'runner' && script === file)) return true;
  if (plan.groups.some(({ scripts }) => scripts.includes(file))) return false;
  // A test file that did not run is another shard's, or one that the filter left out.
  const testFiles = written?.directories.flatMap(({ files }) => files) ?? [];
  return !testFiles.some((other) => other.file === file);
}

/** The package's code, helpers and runner scripts that ask about covr. Any test may use them. */
export function sharedAskingFiles({ results, suite }: Ran): string[] {
  const ran = groupsOfFiles(results);
  return suite.askingFiles.filter((file) => !ran.has(file) && isSharedCode(file, suite));
}

function outcomesOf({ tests }: Results): string {
  return keyOf(tests.map((test) => keyOf(testKey(test), test.status, test.checks)).sort());
}

/**
 * Whether the head has shown that the base's `asking` files change no result: it has the same
 * ones, unchanged, and its tests ended the same with covr and without it.
 */
export function headShowsNoEffect(asking: string[], log: Log, facts: Facts): boolean {
  const head = runsOf(log, 'head');
  if (!head || asking.length === 0 || head.first.request.build !== 'covr') return false;
  const changed = new Set(facts.changes.map(({ from }) => from));
  const ofHead = sharedAskingFiles(head.first);
  const areSame = asking.every(
    (file) => ofHead.includes(file) && !changed.has(facts.prefix + file),
  );
  return areSame && outcomesOf(head.first.results) === outcomesOf(resultsWithoutCovr(head, facts));
}

/** The head cannot show why a test skips that the change has edited or deleted. */
export function changedFilesThatSkip({ results }: Ran, { changes, prefix }: Facts): string[] {
  const changed = new Set(changes.map(({ from }) => from));
  const skipped = results.tests.filter(({ status }) => status === 'skipped');
  return whereToRepeat(skipped, results).files.filter((file) => changed.has(prefix + file));
}

export function allGroups({ results, suite }: Ran): string[] {
  const planned = suite.plan.groups.filter(({ skipped }) => !skipped).map(({ name }) => name);
  return unique([...planned, ...results.reached.keys()]);
}

/** What failed, ended early or ran no test under covr, and test files that ask about it. */
export function mayBeCovrsDoing(attempt: Ran, facts: Facts): Wanted {
  const { results, suite } = attempt;
  const counts = (problem: Problem): boolean => matters(problem, facts);
  const failing = results.tests.filter(({ problems }) => problems.some(counts));
  const { groups, files } = whereToRepeat(
    [...failing, ...results.problems.filter(counts)],
    results,
  );

  groups.push(...results.timedOut);
  // A shard may rightly have no test of a group.
  if (!facts.isShard) groups.push(...groupsWithoutTests(results));
  if (results.cutShort.has(WHOLE_PACKAGE)) {
    groups.push(...allGroups(attempt).filter((name) => !results.reached.has(name)));
  }
  const ran = groupsOfFiles(results);
  const asking = suite.askingFiles.filter((file) => ran.has(file));
  return {
    groups: unique(groups),
    files: unique([...asking, ...filesThatHidTests(attempt), ...files]),
  };
}
