// The comparison of a run's two sides.
import { keyOf } from '../collections.js';
import type { Change, FileCoverage, Group, Run, Side } from '../model.js';
import { isWithin } from '../repository-paths.js';
import { quote } from '../text/words.js';
import { percent, tally } from './coverage.js';
import type { LineChanges, LineRange } from './lines/line-ranges.js';
import { LineComparison, type Patch } from './lines/lines.js';
import { compareTests, type TestComparison } from './tests/tests.js';
import { LineMap } from './line-map.js';

export interface FileDelta {
  file: string;
  base?: number;
  head?: number;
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

function isSkippedButTouched({ skipped, dir, scripts }: Group, changedPaths: string[]): boolean {
  if (!skipped || skipped.cause === 'filter') return false;
  return changedPaths.some((path) => isWithin(path, dir) || scripts.includes(path));
}

function doubtAbout(base: Side, head: Side, changes: Change[]): string | undefined {
  if (head.cutShort.length > 0) return 'the tests ended early';
  if (base.cutShort.length > 0) return "the base's tests ended early";
  const paths = changes.flatMap(({ from, to }) => [from, to]).filter((path) => path !== undefined);
  const groups = [...head.groups, ...base.groups];
  const touched = groups.find((group) => isSkippedButTouched(group, paths));
  return touched && `the change touches ${quote(touched.name)}, which was skipped`;
}

function fileDeltas(base: FileCoverage[], head: FileCoverage[], lineMap: LineMap): FileDelta[] {
  const deltas = new Map<string, FileDelta>();
  for (const coverage of head) {
    const { file } = coverage;
    deltas.set(file, { file, head: percentOf([coverage]) });
  }
  for (const coverage of base) {
    const file = lineMap.file(coverage.file) ?? coverage.file;
    deltas.set(file, { ...deltas.get(file), file, base: percentOf([coverage]) });
  }
  const rise = (delta: FileDelta): number => (delta.head ?? 100) - (delta.base ?? 100);
  const changed = [...deltas.values()].filter((delta) => delta.head !== delta.base);
  return changed.sort((a, b) => rise(a) - rise(b));
}

/** A single shard has seen only part of the tests, so it has no figures. */
export const isPartial = ({ shard }: Run): boolean => shard !== undefined && shard.total > 1;

function sortedLines(
  changes: LineChanges,
  doubt: string | undefined,
  varying: Run['varying'],
): Lines {
  const byChance = new Set(varying?.map((item) => keyOf(item.file, item.function)));
  const varies = (range: LineRange): boolean => byChance.has(keyOf(range.file, range.function));
  const steady = changes.lost.filter((range) => !varies(range));
  return {
    ...changes,
    lost: doubt ? [] : steady,
    unconfirmed: doubt ? steady : [],
    varying: changes.lost.filter(varies),
    doubt,
  };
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
  if (!head.coverage || !base?.coverage) return parity;

  const doubt = doubtAbout(base, head, changes ?? []);
  return {
    ...parity,
    files: fileDeltas(base.coverage, head.coverage, lineMap),
    lines: sortedLines(lines.changes(), doubt, run.varying),
  };
}
