// The verdict on a run, and the figures that every form of the report shows.
import { percent } from '../compare/coverage.js';
import { countNewFailures, mendedTests, withOrigins } from '../compare/origins.js';
import { compare, type Parity } from '../compare/parity.js';
import { isLost } from '../compare/tests/fates.js';
import { emptyGroupErrors, whyNothingRan } from '../input/plan/nothing-ran.js';
import { type NonEmpty, sum, unique } from '../shared/collections.js';
import {
  failsBefore,
  type Group,
  isFlaky,
  lostMutants,
  mutantsWith,
  type Problem,
  type Run,
  showsOtherBehaviour,
  type Test,
} from '../shared/model.js';
import { twoDecimals } from '../shared/text/words.js';
import { ignoredChecksOf } from './blocks/ignored-checks.js';
import { isAcceptedNote } from './check-notes.js';
import { applyGates, forgivesOldFailures, type GateFindings } from './gates.js';
import { asidesOf, ownNotes } from './notes.js';
import { joinReports } from './packages.js';
import { isTrustAtStake, type ShownProblem, shownProblemsOf, unfaithfulNotes } from './triage.js';

const MOST_LISTED_GROUPS = 1000;
const LONGEST_LISTED_NAME = 150;

export type Counts = Record<Test['status'], number>;

export interface Report {
  run: Run;
  /** `attention` passes, but has something to act on. */
  status: 'failed' | 'attention' | 'passed';
  counts: Counts;
  parity: Parity;
  lostLines?: number;
  lostTests?: number;
  /** Of the head: those of its tests, then the others. */
  problems: ShownProblem[];
  /** Undefined without a base. */
  newFailures?: number;
  flaky: number;
  mended: Test[];
  /** Whether failures that the base has too leave the step green. */
  forgivesOld: boolean;
  /** What fails the step and has no line: a run that could not be made, and gates. */
  errors: string[];
  /** Set if the user's conditions left nothing to run. */
  nothingRan?: string;
  /** What does not fail the step, and keeps it from being green. */
  alerts: string[];
  notes: string[];
}

/** `groups` add the passes that a log counts but does not name. */
export function countTests(tests: Test[], groups: Group[] = []): Counts {
  const unlisted = sum(groups.map(({ unlistedPasses = 0 }) => unlistedPasses));
  const counts = { passed: unlisted, failed: 0, skipped: 0 };
  for (const { status } of tests) counts[status]++;
  return counts;
}

export const isFailing = ({ level, fails }: Problem): boolean =>
  level === 'error' || fails === true;

function statusOf(fails: boolean, needsAttention: boolean): Report['status'] {
  if (fails) return 'failed';
  return needsAttention ? 'attention' : 'passed';
}

export function judge(facts: Run): Report {
  if (facts.packages) return joinReports(facts, facts.packages.map(judge) as NonEmpty<Report>);
  const run = withOrigins(facts);
  const { head } = run;
  const counts = countTests(head.tests, head.groups);
  const parity = compare(run);
  const problems = shownProblemsOf(run);
  const newFailures = countNewFailures(run);
  const lostLines = parity.lines && sum(parity.lines.lost.map(({ count }) => count));
  const lostTests = parity.tests && sum(parity.tests.filter(isLost).map(({ count }) => count));
  const allWarnings = problems.filter((each) => each.level === 'warning' && !isAcceptedNote(each));
  const warnings = allWarnings.length;

  let gates: GateFindings = { failed: [], unchecked: [] };
  if (run.errors.length === 0) gates = applyGates(run, { parity, warnings, lostLines, lostTests });
  const errors = [...run.errors, ...emptyGroupErrors(run), ...gates.failed];

  const { failOn } = run.gates;
  const forgivesOld = forgivesOldFailures(run.gates);
  const failures = forgivesOld ? (newFailures ?? counts.failed) : counts.failed;
  const hasFailures =
    failures > 0 ||
    problems.some((problem) => isFailing(problem) && !(forgivesOld && problem.isOld));
  const fails = errors.length > 0 || (hasFailures && !failOn.includes('never'));
  const isForgiven = hasFailures && !fails;
  const nothingRan =
    fails || hasFailures || counts.failed > 0 ? undefined : whyNothingRan(run, counts);

  const alerts = [...gates.unchecked];
  if (nothingRan !== undefined) alerts.unshift(nothingRan);

  const unconfirmed = parity.lines?.unconfirmed.length ?? 0;
  const newWarnings = allWarnings.filter(({ isOld }) => !isOld).length;
  const findings =
    newWarnings +
    (lostLines ?? 0) +
    (lostTests ?? 0) +
    unconfirmed +
    ignoredChecksOf(parity).length +
    mutantsWith('lost', run.mutation).length;
  const needsAttention = hasFailures || alerts.length > 0 || findings > 0;

  return {
    run,
    status: statusOf(fails, needsAttention),
    counts,
    parity,
    lostLines,
    lostTests,
    problems,
    newFailures,
    flaky: head.tests.filter(isFlaky).length,
    mended: mendedTests(run),
    forgivesOld,
    errors,
    nothingRan,
    alerts,
    notes: unique([
      ...(isTrustAtStake(run) ? unfaithfulNotes(run) : []),
      ...run.notes,
      ...asidesOf(run).open,
      ...ownNotes(run, parity.head, isForgiven),
    ]),
  };
}

/** The difference of the two figures as they are shown, so that the three agree. */
export function coverageDelta(base?: number, head?: number): number | undefined {
  if (head === undefined || base === undefined) return undefined;
  return Number(twoDecimals(head)) - Number(twoDecimals(base));
}

const figureOutput = (value: number | undefined): string =>
  value === undefined ? '' : twoDecimals(value);

function namesOutput(groups: Group[]): string {
  const listed = groups.slice(0, MOST_LISTED_GROUPS);
  return JSON.stringify(listed.map(({ name }) => name.slice(0, LONGEST_LISTED_NAME)));
}

/** Logs, and reports that were stored without these facts, cannot give them. */
function triageOutputs({ run, newFailures, flaky }: Report): Record<string, string> {
  if (run.retries === undefined) return {};
  return { 'new-failures': String(newFailures ?? ''), flaky: String(flaky) };
}

function crossingOutputs({ crossing }: Run): Record<string, string> {
  // Merged shards have neither list if one of them had a new failure, as a whole run would.
  if (!crossing?.oldTests && !crossing?.newTests) return {};
  return {
    'old-tests-failing-now': String(crossing.oldTests?.filter(showsOtherBehaviour).length ?? ''),
    'new-tests-failing-before': String(crossing.newTests?.filter(failsBefore).length ?? ''),
  };
}

function mutationOutputs({ mutation }: Run): Record<string, string> {
  if (mutation?.total === undefined) return {};
  return {
    'lost-mutants': String(lostMutants(mutation).length),
    'missed-mutants': String(mutantsWith('missed', mutation).length),
  };
}

export function outputsOf(report: Report): Record<string, string> {
  const { run, status, counts, parity, lostLines, lostTests } = report;
  const { groups } = run.head;
  return {
    conclusion: status === 'failed' ? 'failure' : 'success',
    passed: String(counts.passed),
    failed: String(counts.failed),
    skipped: String(counts.skipped),
    'groups-run': namesOutput(groups.filter(({ skipped }) => !skipped)),
    'groups-skipped': namesOutput(groups.filter(({ skipped }) => skipped)),
    coverage: figureOutput(parity.head),
    'base-coverage': figureOutput(parity.base),
    'coverage-delta': figureOutput(coverageDelta(parity.base, parity.head)),
    'patch-coverage': figureOutput(parity.patch && percent(parity.patch)),
    'lost-lines': String(lostLines ?? ''),
    'lost-tests': String(lostTests ?? ''),
    ...triageOutputs(report),
    ...crossingOutputs(run),
    ...mutationOutputs(run),
  };
}
