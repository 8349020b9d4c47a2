// Every reason for an attempt, each as one entry. `standing.ts` says which of the results stands.
import type { Plan } from '../../input/plan/plan.js';
import { unique } from '../../shared/collections.js';
import { hasFailed } from '../../shared/model.js';
import { listOf, plural, quote, someOf } from '../../shared/text/words.js';
import { failedTests, groupsOfFiles } from '../suite/results.js';
import {
  cachedBase,
  currentAttempts,
  type Facts,
  headSides,
  isOfHead,
  isRefused,
  type Log,
  type Ran,
  type Reason,
  type Request,
  type Runs,
  runsOf,
  type SideName,
  withReason,
} from './attempt.js';
import { filesWithNewErrors, lostLines, unchangedTestFiles, varyingTest } from './chance.js';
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

/** Only a request that is made again keeps a reason of its own. */
type Wish = Omit<Request, 'reason'> & { reason?: Reason };
type Rule = (log: Log, facts: Facts) => Wish[];
/** A rule that holds for any side that has run. */
type SideRule = (runs: Runs, facts: Facts, log: Log) => Omit<Wish, 'side'> | undefined;

/** The words that the stage texts are made of. */
interface StageWords {
  request: Request;
  /** Such as "Running 2 files". */
  running: string;
  /** " at the base", or nothing. */
  where: string;
  /** Absent for a project. */
  packageName?: string;
}

interface ReasonEntry {
  rule: Rule;
  /** What the user is told while waiting. */
  stage: (words: StageWords) => string;
  /** For the report. It completes "We ran 2 files …". */
  explanation?: (request: Request, prefix: string) => string;
}

const ALL: SideName[] = ['head', 'slow', 'base', 'sample'];

/** The sides of one turn run together. A later turn waits until the earlier ones want nothing. */
function forSides(turns: SideName[][], rule: SideRule): Rule {
  return (log, facts) => {
    const wishOf = (side: SideName): Wish[] => {
      const runs = runsOf(log, side);
      const wish = runs && rule(runs, facts, log);
      return wish ? [{ ...wish, side }] : [];
    };
    return turns.map((sides) => sides.flatMap(wishOf)).find(({ length }) => length > 0) ?? [];
  };
}

/** Each side runs once: under covr if coverage is wanted and covr can build it. */
const firstRun: ReasonEntry = {
  rule: (log, facts) => {
    const sides: SideName[] = headSides(facts);
    if (facts.base === 'changed' && facts.comparesSuites) sides.push('base');
    return sides.flatMap((side): Wish[] => {
      const [last] = currentAttempts(log, side);
      if (!last) return [{ side, build: facts.coverage ? 'covr' : 'plain' }];
      const lacksCovr = last.outcome === 'not-built' && last.request.build === 'covr';
      return lacksCovr ? [{ ...last.request, build: 'plain' }] : [];
    });
  },
  stage({ request, packageName }) {
    const verb = packageName === undefined ? 'Testing' : 'Installing';
    const doing = `${verb} ${isOfHead(request) ? (packageName ?? 'the project') : 'the base'}`;
    return request.build === 'covr' ? `${doing} with covr` : doing;
  },
};

/** covr must not decide the verdict, so whatever it may have changed runs again without it. */
const withoutCovr: ReasonEntry = {
  rule: forSides([['head', 'slow'], ['base']], ({ first, repeats }, facts, log) => {
    if (first.request.build !== 'covr') return undefined;
    const wanted = mayBeCovrsDoing(first, facts);
    const shared = sharedAskingFiles(first);
    const isCleared = first.request.side === 'base' && headShowsNoEffect(shared, log, facts);
    if (isCleared) wanted.files = unique([...wanted.files, ...changedFilesThatSkip(first, facts)]);
    else if (shared.length > 0) wanted.groups = allGroups(first);
    const part = nextRepeat(wanted, first, withReason(repeats, 'without-covr'), facts);
    const own = first.suite.askingFiles.filter((file) => wanted.files.includes(file));
    const asking = isCleared ? own : [...shared, ...own];
    return part && { ...part, build: 'plain', asking };
  }),
  stage: ({ running, where }) =>
    `${running} again without covr${where}, in case covr changed a result`,
  explanation({ asking = [], files }, prefix) {
    const lead = 'again without covr, because';
    if (asking.length === 0 && files) return `${lead} a test failed or did not run under covr`;
    if (asking.length === 0) return `${lead} covr or the order of files may have changed a result`;
    const askers = someOf(asking.map((file) => quote(prefix + file)));
    const ask = asking.length === 1 ? 'asks' : 'ask';
    return `${lead} ${askers} ${ask} whether covr or R CMD check is running`;
  },
};

/** A failure that went away without covr is covr's doing only if it comes back with covr. */
const withCovrAgain: ReasonEntry = {
  rule: forSides([ALL], (runs, facts) => {
    if (withReason(runs.repeats, 'with-covr-again').length > 0) return undefined;
    const passed = failingOnlyIn(runs.first.results, resultsWithoutCovr(runs, facts));
    if (passed.length === 0) return undefined;
    const groups = unique(passed.map(({ group }) => group));
    return { ...inOrder(groups, runs.first), build: 'covr' };
  }),
  stage: ({ running, where }) => `${running} again with covr${where}, to see if a failure returns`,
  explanation: () => 'again with covr, because a test failed under covr and passed without covr',
};

/** `retries`: what still fails runs again, unless it ran out of time. */
const retry: ReasonEntry = {
  rule: forSides([ALL], ({ first, repeats }, facts, log) => {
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
      if (part) return { ...part, build: 'plain', round };
    }
    return undefined;
  }),
  stage: ({ running, where }) => `${running} again${where}, to retry what failed`,
  explanation: () => 'again, because `retries` gives a failed test another try',
};

/** A flaky test's failed try stopped short of lines that its passing try runs. */
const linesOfFlaky: ReasonEntry = {
  rule: forSides([ALL], (runs, facts, log) => {
    const { first } = runs;
    const made = withReason(currentAttempts(log, first.request.side), 'lines-of-flaky');
    if (!first.measured || made.length >= facts.retries) return undefined;
    const flaky = uncountedFlakyTests(runs, standingResults(runs, facts));
    if (flaky.length === 0) return undefined;
    const groups = unique(flaky.map(({ group }) => group));
    return { ...inOrder(groups, first), build: 'covr' };
  }),
  stage: ({ running, where }) => `${running} again with covr${where}, to measure a flaky test`,
  explanation: () => 'again with covr, to count the lines that a flaky test runs when it passes',
};

/** If the base has not run in this job, the files that fail or skip anew in the head run there. */
const sample: ReasonEntry = {
  rule: (log, facts) => {
    const cached = cachedBase(log);
    const isUnbuilt = facts.comparesSuites && !cached && !runsOf(log, 'base');
    if (facts.base !== 'changed' || isUnbuilt || ranInHeadOrder(log, 'base', facts)) return [];
    if (currentAttempts(log, 'sample').length > 0) return [];
    const head = headOf(log, facts);
    const part = head && sampleFor(head, cached, log, facts);
    return part ? [{ ...part, side: 'sample', build: 'plain' }] : [];
  },
  stage: ({ running }) => `${running} at the base, to compare failures and skips`,
  explanation: () => 'without covr, to see whether the same tests fail or skip there',
};

/** A cached base knows the machine of its own day. If today's differs, it is measured anew. */
const cacheOutdated: ReasonEntry = {
  rule: (log, facts) => {
    const cached = cachedBase(log);
    const head = headOf(log, facts);
    if (!cached || !head) return [];
    const today = sideOf(log, 'sample', facts);
    const files = runsOf(log, 'sample')?.first.request.files?.map((file) => facts.prefix + file);
    const differs = today !== undefined && contradicts(today, files, cached);
    if (!differs && !guardsDiffer(cached, head)) return [];
    return [{ side: 'base', build: facts.coverage ? 'covr' : 'plain' }];
  },
  stage: () => 'Testing the base again: its results differ from the cached ones',
  explanation: () => "again, because the base's results in this job differ from the cached ones",
};

/** A file may fail by itself for lack of one before it, so such a failure excuses nothing. */
const headOrder: ReasonEntry = {
  rule: (log, facts) => {
    if (ranInHeadOrder(log, 'base', facts) || ranInHeadOrder(log, 'sample', facts)) return [];
    if (!sideOf(log, 'sample', facts)?.tests.some(hasFailed)) return [];
    return [{ ...inHeadOrder(log, facts), side: 'sample', build: 'plain' }];
  },
  stage: () => 'Running more of the base, in case a test failed there for lack of an earlier file',
  explanation: () => 'in their usual order, because a file may fail just for running alone',
};

/**
 * Before a line is called lost though the test file that ran it is unchanged, that file runs again:
 * in the head, and then at the base, since a line that ran there by luck shows only there.
 */
const chance: ReasonEntry = {
  rule: (log, facts) => {
    const varies = varyingTest(log, facts);
    const lost = lostLines(log, facts).filter((range) => !varies(range));
    if (lost.length === 0) return [];
    const explained = filesWithNewErrors(log, facts);
    const wanted = unchangedTestFiles(lost, facts).filter((file) => !explained.includes(file));
    for (const side of [...headSides(facts), 'base'] as const) {
      const runs = runsOf(log, side);
      if (!runs || withReason(runs.repeats, 'chance').length > 0) continue;
      const ran = groupsOfFiles(runs.first.results);
      const files = wanted.filter((file) => ran.has(file));
      if (files.length === 0) continue;
      return [{ ...onlyFiles(files, runs.first), side, build: 'covr' }];
    }
    return [];
  },
  stage: ({ running, where }) => `${running} again${where}, in case lines run by chance`,
  explanation: () => 'again with covr, in case the lines that seem lost run only by chance',
};

/** A rule is asked only when none above it wants anything. */
const REASONS: Record<Reason, ReasonEntry> = {
  first: firstRun,
  'without-covr': withoutCovr,
  'with-covr-again': withCovrAgain,
  retry,
  'lines-of-flaky': linesOfFlaky,
  sample,
  'cache-outdated': cacheOutdated,
  'head-order': headOrder,
  chance,
};

/** Empty when all is known. */
export function next(log: Log, facts: Facts): Request[] {
  if (isRefused(log)) return [];
  for (const reason of Object.keys(REASONS) as Reason[]) {
    const wishes = REASONS[reason].rule(log, facts);
    if (wishes.length > 0) return wishes.map((wish) => ({ reason, ...wish }));
  }
  return [];
}

/** A failure seldom goes away without covr, so the base's sample is likely to come next. */
export function likelyAfter(requests: Request[], log: Log, facts: Facts): Request[] {
  if (!requests.some(({ reason }) => reason === 'without-covr')) return [];
  return sample.rule(log, facts).map((wish) => ({ ...wish, reason: 'sample' }));
}

/** A request may name a group that its runner script then skips, and that one goes unmentioned. */
function whatRuns({ files, groups = [] }: Request, runs: (group: string) => boolean): string {
  if (files) return plural(files.length, 'file');
  return listOf(groups.map(({ name }) => name).filter(runs)) || 'the tests';
}

export function stageText(request: Request, plan: Plan, packageName: string | undefined): string {
  const unlikely = plan.groups.filter(({ live }) => live === false).map(({ name }) => name);
  const running = `Running ${whatRuns(request, (group) => !unlikely.includes(group))}`;
  const where = isOfHead(request) ? '' : ' at the base';
  return REASONS[request.reason].stage({ request, running, where, packageName });
}

/** Follows the stage of a first run, once the package is installed. */
export const installedStageText = (request: Request): string =>
  isOfHead(request) ? 'Running the tests' : 'Testing the base';

/** Undefined for a first run, which needs no excuse. */
export function explanationOf({ request, results }: Ran, prefix: string): string | undefined {
  const explanation = REASONS[request.reason].explanation?.(request, prefix);
  const files = request.files?.map((file) => quote(prefix + file));
  const hasRun = (group: string): boolean => (results.reached.get(group)?.matched ?? 0) > 0;
  const what = files ? someOf(files) : whatRuns(request, hasRun);
  return explanation && `We ran ${what}${isOfHead(request) ? '' : ' at the base'} ${explanation}`;
}
