// Every reason to run tests, each as one rule. `standing.ts` says which of the results stands.
import { unique } from '../../shared/collections.js';
import { failedTests, groupsOfFiles, hasFailed } from '../suite/results.js';
import {
  cachedBase,
  currentAttempts,
  type Facts,
  headSides,
  isRefused,
  type Log,
  type Request,
  type Runs,
  runsOf,
  type SideName,
  withReason,
} from './attempt.js';
import { functionsThatVary, lostLines, unchangedTestFiles } from './chance.js';
import {
  allGroups,
  changedFilesThatSkip,
  headShowsNoEffect,
  mayBeCovrsDoing,
  sharedAskingFiles,
} from './covr-effects.js';
import { uncountedFlakyTests } from './measurement.js';
import { inOrder, nextRepeat, onlyFiles, whereToRepeat } from './repeat.js';
import { contradicts, guardsDiffer, inHeadOrder, ranInHeadOrder, sampleFor } from './sample.js';
import { headOf, sideOf } from './sides.js';
import { failingOnlyIn, resultsWithoutCovr, standingResults } from './standing.js';

type Rule = (log: Log, facts: Facts) => Request[];

/** A rule that holds for any side that has run. */
type SideRule = (runs: Runs, facts: Facts, log: Log) => Omit<Request, 'side'> | undefined;

const ALL: SideName[] = ['head', 'slow', 'base', 'sample'];

function forSides(sides: SideName[], rule: SideRule): Rule {
  return (log, facts) =>
    sides.flatMap((side) => {
      const runs = runsOf(log, side);
      const request = runs && rule(runs, facts, log);
      return request ? [{ ...request, side }] : [];
    });
}

/** Each side runs once: under covr if coverage is wanted and covr can build it. */
const firstRun: Rule = (log, facts) => {
  const sides: SideName[] = headSides(facts);
  if (facts.base === 'changed' && facts.comparesSuites) sides.push('base');
  return sides.flatMap((side): Request[] => {
    const [last] = currentAttempts(log, side);
    if (!last) return [{ side, build: facts.coverage ? 'covr' : 'plain', reason: 'first' }];
    const lacksCovr = last.outcome === 'not-built' && last.request.build === 'covr';
    return lacksCovr ? [{ ...last.request, build: 'plain' }] : [];
  });
};

/** covr must not decide the verdict, so whatever it may have changed runs again without it. */
const withoutCovr: SideRule = ({ first, repeats }, facts, log) => {
  if (first.request.build !== 'covr') return undefined;
  const wanted = mayBeCovrsDoing(first, facts);
  const shared = sharedAskingFiles(first);
  const isCleared = first.request.side === 'base' && headShowsNoEffect(shared, log, facts);
  if (isCleared) wanted.files = unique([...wanted.files, ...changedFilesThatSkip(first, facts)]);
  else if (shared.length > 0) wanted.groups = allGroups(first);
  const part = nextRepeat(wanted, first, withReason(repeats, 'without-covr'), facts);
  const own = first.suite.askingFiles.filter((file) => wanted.files.includes(file));
  const asking = isCleared ? own : [...shared, ...own];
  return part && { ...part, build: 'plain', reason: 'without-covr', asking };
};

/** A failure that went away without covr is covr's doing only if it comes back with covr. */
const withCovrAgain: SideRule = (runs, facts) => {
  if (withReason(runs.repeats, 'with-covr-again').length > 0) return undefined;
  const passed = failingOnlyIn(runs.first.results, resultsWithoutCovr(runs, facts));
  if (passed.length === 0) return undefined;
  const groups = unique(passed.map(({ group }) => group));
  return { ...inOrder(groups, runs.first), build: 'covr', reason: 'with-covr-again' };
};

/** `retries`: what still fails runs again, unless it ran out of time. */
const retry: SideRule = ({ first, repeats }, facts, log) => {
  // A sample's failure says nothing until the base has run in the head's order.
  if (first.request.side === 'sample' && !ranInHeadOrder(log, 'sample', facts)) return undefined;
  // A failure under covr has had one retry already, without it.
  const hasHadOne = first.request.build === 'covr' && failedTests(first.results).length > 0;
  const rounds = facts.retries - Number(hasHadOne);
  for (let round = 1; round <= rounds; round++) {
    const before = repeats.filter(({ request }) => (request.round ?? 0) < round);
    const made = repeats.filter(({ request }) => request.round === round);
    const results = standingResults({ first, repeats: before }, facts);
    const failed = failedTests(results).filter(({ group }) => !results.timedOut.has(group));
    const part = nextRepeat(whereToRepeat(failed, results), { ...first, results }, made, facts);
    if (part) return { ...part, build: 'plain', reason: 'retry', round };
  }
  return undefined;
};

/** A flaky test's failed try stopped short of lines that its passing try runs. */
const linesOfFlaky: SideRule = (runs, facts, log) => {
  const { first } = runs;
  const made = withReason(currentAttempts(log, first.request.side), 'lines-of-flaky');
  if (!first.measured || made.length >= facts.retries) return undefined;
  const flaky = uncountedFlakyTests(runs, standingResults(runs, facts));
  if (flaky.length === 0) return undefined;
  const groups = unique(flaky.map(({ group }) => group));
  return { ...inOrder(groups, first), build: 'covr', reason: 'lines-of-flaky' };
};

/** If the base has not run in this job, the files that fail or skip anew in the head run there. */
const sample: Rule = (log, facts) => {
  const cached = cachedBase(log);
  const isUnbuilt = facts.comparesSuites && !cached && !runsOf(log, 'base');
  if (facts.base !== 'changed' || isUnbuilt || ranInHeadOrder(log, 'base', facts)) return [];
  if (currentAttempts(log, 'sample').length > 0) return [];
  const head = headOf(log, facts);
  const part = head && sampleFor(head, cached, log, facts);
  return part ? [{ ...part, side: 'sample', build: 'plain', reason: 'sample' }] : [];
};

/** A cached base knows the machine of its own day. If today's differs, it is measured anew. */
const cacheOutdated: Rule = (log, facts) => {
  const cached = cachedBase(log);
  const head = headOf(log, facts);
  if (!cached || !head) return [];
  const today = sideOf(log, 'sample', facts);
  const files = runsOf(log, 'sample')?.first.request.files?.map((file) => facts.prefix + file);
  const differs = today !== undefined && contradicts(today, files, cached);
  if (!differs && !guardsDiffer(cached, head)) return [];
  return [{ side: 'base', build: facts.coverage ? 'covr' : 'plain', reason: 'cache-outdated' }];
};

/** A file may fail by itself for lack of one before it, so such a failure excuses nothing. */
const headOrder: Rule = (log, facts) => {
  if (ranInHeadOrder(log, 'base', facts) || ranInHeadOrder(log, 'sample', facts)) return [];
  if (!sideOf(log, 'sample', facts)?.tests.some(hasFailed)) return [];
  return [{ ...inHeadOrder(log, facts), side: 'sample', build: 'plain', reason: 'head-order' }];
};

/**
 * Before a line is called lost though the test file that ran it is unchanged, that file runs again:
 * in the head, and then at the base, since a line that ran there by luck shows only there.
 */
const chance: Rule = (log, facts) => {
  const varying = functionsThatVary(log);
  const lost = lostLines(log, facts).filter((range) => !varying.has(range.function));
  const wanted = unchangedTestFiles(lost, facts);
  for (const side of [...headSides(facts), 'base'] as const) {
    const runs = runsOf(log, side);
    if (!runs || withReason(runs.repeats, 'chance').length > 0) continue;
    const ran = groupsOfFiles(runs.first.results);
    const files = wanted.filter((file) => ran.has(file));
    if (files.length === 0) continue;
    return [{ ...onlyFiles(files, runs.first), side, build: 'covr', reason: 'chance' }];
  }
  return [];
};

/** A rule is asked only when none above it wants anything. */
const RULES: Rule[] = [
  firstRun,
  forSides(['head', 'slow'], withoutCovr),
  forSides(['base'], withoutCovr),
  forSides(ALL, withCovrAgain),
  forSides(ALL, retry),
  forSides(ALL, linesOfFlaky),
  sample,
  cacheOutdated,
  headOrder,
  chance,
];

/** Empty when all is known. */
export function next(log: Log, facts: Facts): Request[] {
  if (isRefused(log)) return [];
  for (const rule of RULES) {
    const requests = rule(log, facts);
    if (requests.length > 0) return requests;
  }
  return [];
}
