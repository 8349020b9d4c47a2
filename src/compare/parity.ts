// The comparison of a run's two sides.
import { keyOf } from '../shared/collections.js';
import {
  type Change,
  changedPaths,
  type FileCoverage,
  type Group,
  isPartial,
  type Run,
  type Side,
} from '../shared/model.js';
import { isOfGroup } from '../shared/repository-paths.js';
import { quote, someOf } from '../shared/text/words.js';
import { percent, tally } from './coverage.js';
import { couldHaveRun, stoppedOnBothSides, whyEndedEarly } from './early-ends.js';
import { LineMap } from './line-map.js';
import type { LineChanges, LineRange } from './lines/line-ranges.js';
import { LineComparison, type Patch } from './lines/lines.js';
import { runsAsBefore } from './lines/lines-by-code.js';
import type { TestChange } from './tests/fates.js';
import { compareTests, type TestComparison } from './tests/tests.js';
import { placeKey } from './tests/written-tests.js';

export interface FileDelta {
  file: string;
  base?: number;
  head?: number;
  /** It has the same statements, and the same ones run. */
  isLayoutOnly?: boolean;
}

export interface Lines extends LineChanges {
  /** They no longer run, and `doubt` says why they cannot be counted as lost. */
  unconfirmed: LineRange[];
  doubt?: string;
  /** They did not run this time, in functions whose lines vary from run to run. */
  varying: LineRange[];
}

export interface Parity extends Partial<TestComparison> {
  head?: number;
  base?: number;
  /** The files whose percentage changed. */
  files: FileDelta[];
  patch?: Patch;
  lines?: Lines;
}

const percentOf = (files: FileCoverage[]): number | undefined => percent(tally(files));

function isSkippedButTouched(group: Group, paths: string[]): boolean {
  if (!group.skipped || group.skipped.cause === 'filter') return false;
  return paths.some((path) => isOfGroup(path, group));
}

function whySkipped(base: Side, head: Side, changes: Change[]): string | undefined {
  const paths = changedPaths(changes);
  const groups = [...head.groups, ...base.groups];
  const touched = groups.find((group) => isSkippedButTouched(group, paths));
  return touched && `the change touches ${quote(touched.name)}, which was skipped`;
}

/** Which of the lines that no longer run cannot be counted as lost, and why. */
function doubtAbout(
  ranges: LineRange[],
  base: Side,
  head: Side,
  changes: Change[],
): Pick<Lines, 'unconfirmed' | 'doubt'> {
  const stopped = stoppedOnBothSides(base, head, new LineMap(changes));
  const doubt = whyEndedEarly(base, head, stopped) ?? whySkipped(base, head, changes);
  if (doubt !== undefined) return { unconfirmed: ranges, doubt };

  const ofEach = stopped.map((own) => ({ ...own, ranges: ranges.filter(couldHaveRun(own, head)) }));
  const files = ofEach.filter((own) => own.ranges.length > 0).map(({ file }) => quote(file));
  if (files.length === 0) return { unconfirmed: [] };
  const doubtful = new Set(ofEach.flatMap((own) => own.ranges));
  return {
    unconfirmed: ranges.filter((range) => doubtful.has(range)),
    doubt: `an error ends ${someOf(files)} early on both sides`,
  };
}

function fileDeltas(base: Side, head: Side, lineMap: LineMap): FileDelta[] {
  const codeBefore = new Map(base.code?.map((code) => [code.file, code]));
  const codeNow = new Map(head.code?.map((code) => [code.file, code]));
  const deltas = new Map<string, FileDelta>();
  for (const coverage of head.coverage ?? []) {
    const { file } = coverage;
    deltas.set(file, { file, head: percentOf([coverage]) });
  }
  for (const coverage of base.coverage ?? []) {
    const file = lineMap.file(coverage.file) ?? coverage.file;
    const isLayoutOnly = runsAsBefore(codeBefore.get(coverage.file), codeNow.get(file));
    deltas.set(file, { ...deltas.get(file), file, base: percentOf([coverage]), isLayoutOnly });
  }
  const rise = (delta: FileDelta): number => (delta.head ?? 100) - (delta.base ?? 100);
  const changed = [...deltas.values()].filter((delta) => delta.head !== delta.base);
  return changed.sort((a, b) => rise(a) - rise(b));
}

function sortedLines(changes: LineChanges, run: Run, base: Side): Lines {
  const byChance = new Set(run.varying?.map((item) => keyOf(item.file, item.function)));
  const varies = (range: LineRange): boolean => byChance.has(keyOf(range.file, range.function));
  const steady = changes.lost.filter((range) => !varies(range));
  const { unconfirmed, doubt } = doubtAbout(steady, base, run.head, run.changes ?? []);
  const doubtful = new Set(unconfirmed);
  return {
    ...changes,
    lost: steady.filter((range) => !doubtful.has(range)),
    unconfirmed,
    varying: changes.lost.filter(varies),
    doubt,
  };
}

function noteCrossedResults(changes: TestChange[], { crossing }: Run): void {
  const crossed = new Map(
    crossing?.oldTests?.map((test) => [keyOf(placeKey(test), test.name), test]),
  );
  for (const change of changes.filter(({ fate }) => fate === 'gone')) {
    const test = crossed.get(keyOf(placeKey(change.was), change.name));
    if (test && test.failure?.kind !== 'unsteady') change.wouldPass = !test.failure;
  }
}

export function compare(run: Run): Parity {
  if (isPartial(run)) return { files: [] };
  const { head, base, changes } = run;
  const lineMap = new LineMap(changes ?? []);
  const lines = new LineComparison(base, head, lineMap);
  const parity: Parity = {
    head: head.coverage && percentOf(head.coverage),
    base: base?.coverage && percentOf(base.coverage),
    files: [],
    patch: head.coverage && changes && lines.patch(),
    ...(base && compareTests(base, head, lineMap)),
  };
  noteCrossedResults(parity.tests ?? [], run);
  if (!head.coverage || !base?.coverage) return parity;

  return {
    ...parity,
    files: fileDeltas(base, head, lineMap),
    lines: sortedLines(lines.changes(), run, base),
  };
}
