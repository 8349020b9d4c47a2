// The verdict on a run, and the figures that every form of the report shows.
import { sum, unique } from '../collections.js';
import type { Problem, Run, Side, Test } from '../model.js';
import { percent } from '../parity/coverage.js';
import { compare, isPartial, type Parity } from '../parity/parity.js';
import { isLost } from '../parity/tests.js';
import { quote, twoDecimals } from '../text/words.js';
import { applyGates } from './gates.js';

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
  problems: Problem[];
  /** What fails the step and has no line: a run that could not be made, and gates. */
  errors: string[];
  /** Set if the user's conditions left nothing to run. */
  nothingRan?: string;
  notes: string[];
}

export function countTests({ tests, groups }: Pick<Side, 'tests' | 'groups'>): Counts {
  const counts = {
    passed: sum(groups.map(({ unlistedPasses = 0 }) => unlistedPasses)),
    failed: 0,
    skipped: 0,
  };
  for (const { status } of tests) counts[status]++;
  return counts;
}

export const isFailing = ({ level, fails }: Problem): boolean =>
  level === 'error' || fails === true;

function emptyGroupErrors(run: Run): string[] {
  if (isPartial(run) || run.errors.length > 0) return [];
  const withTests = new Set(run.head.tests.map(({ group }) => group));
  return run.head.groups
    .filter(
      ({ name, skipped, unlistedPasses }) => !skipped && !unlistedPasses && !withTests.has(name),
    )
    .map(
      ({ name, framework }) =>
        `The group ${quote(name)} ran no test. Check that its files have tests, and names that ${framework ?? 'its framework'} looks for.`,
    );
}

export function judge(run: Run): Report {
  const counts = countTests(run.head);
  const parity = compare(run);
  const problems = [...run.head.tests.flatMap((test) => test.problems), ...run.head.problems];
  const lostLines = parity.lines && sum(parity.lines.lost.map(({ count }) => count));
  const lostTests = parity.tests?.filter(isLost).length;
  const warnings = problems.filter(({ level }) => level === 'warning').length;
  const gates =
    run.errors.length > 0
      ? { failed: [], notes: [] }
      : applyGates(run, { parity, warnings, lostLines, lostTests });
  const errors = [...run.errors, ...emptyGroupErrors(run), ...gates.failed];
  const broken = counts.failed > 0 || problems.some(isFailing);
  const failed = errors.length > 0 || (broken && !run.gates.failOn.includes('never'));
  const idle =
    !failed && !broken && counts.passed === 0 && !isPartial(run) && run.head.groups.length > 0;
  const nothingRan = idle
    ? `No test ran: ${counts.skipped > 0 ? 'every test skipped itself' : 'every group was skipped'}.`
    : undefined;
  const attention =
    broken ||
    idle ||
    warnings + (lostLines ?? 0) + (lostTests ?? 0) + (parity.lines?.unconfirmed.length ?? 0) > 0;
  const notes = unique([
    ...run.notes,
    ...gates.notes,
    ...(broken && !failed ? ['The step passes because of `fail-on: never`.'] : []),
    ...(isPartial(run) && run.head.coverage
      ? ['Coverage, lost tests and their gates wait until all shards are merged through `results`.']
      : []),
    ...(!isPartial(run) && run.head.coverage && parity.head === undefined
      ? ['covr found no lines to count in this package.']
      : []),
    ...(run.hasSnapshotPatch
      ? [
          "To accept the new snapshots, run `git apply snapshots.patch` at the repository's root. The patch is in `report-dir`.",
        ]
      : []),
  ]);
  return {
    run,
    status: failed ? 'failed' : attention ? 'attention' : 'passed',
    counts,
    parity,
    lostLines,
    lostTests,
    problems,
    errors,
    nothingRan,
    notes,
  };
}

/** The difference of the two figures as they are shown, so that the three agree. */
export function coverageDelta({ head, base }: Parity): number | undefined {
  return head === undefined || base === undefined
    ? undefined
    : Number(twoDecimals(head)) - Number(twoDecimals(base));
}

export function outputsOf({
  run,
  status,
  counts,
  parity,
  lostLines,
  lostTests,
}: Report): Record<string, string> {
  const figure = (value: number | undefined): string =>
    value === undefined ? '' : twoDecimals(value);
  const names = (skipped: boolean): string =>
    JSON.stringify(
      run.head.groups
        .filter((group) => Boolean(group.skipped) === skipped)
        .slice(0, 1000)
        .map(({ name }) => name.slice(0, 150)),
    );
  return {
    conclusion: status === 'failed' ? 'failure' : 'success',
    passed: String(counts.passed),
    failed: String(counts.failed),
    skipped: String(counts.skipped),
    'groups-run': names(false),
    'groups-skipped': names(true),
    coverage: figure(parity.head),
    'base-coverage': figure(parity.base),
    'coverage-delta': figure(coverageDelta(parity)),
    'patch-coverage': figure(parity.patch && percent(parity.patch)),
    'lost-lines': String(lostLines ?? ''),
    'lost-tests': String(lostTests ?? ''),
  };
}
