// The comparison of a run's two sides.
import { isWithin, type Run } from '../model.js';
import { quote } from '../text/words.js';
import { percent, tally } from './coverage.js';
import { compareLines, type LineRange, type Patch, patchCoverage } from './lines.js';
import { compareTests, type TestChange } from './tests.js';
import { Trail } from './trail.js';

export interface FileDelta {
  file: string;
  base?: number;
  head?: number;
}

export interface Parity {
  head?: number;
  base?: number;
  /** The files whose percentage changed. */
  files: FileDelta[];
  patch?: Patch;
  /** `doubt` says why the lines that no longer run cannot be counted as lost. */
  lines?: { lost: LineRange[]; unconfirmed: LineRange[]; gained: number; doubt?: string };
  tests?: TestChange[];
}

function doubtAbout({ head, base, changes = [] }: Run): string | undefined {
  if (head.cutShort.length > 0) return 'the tests ended early';
  if (base && base.cutShort.length > 0) return "the base's tests ended early";
  const paths = changes.flatMap(({ from, to }) => [from ?? [], to ?? []].flat());
  const touched = [...head.groups, ...(base?.groups ?? [])].find(
    ({ skipped, dir, scripts }) =>
      skipped &&
      skipped.cause !== 'filter' &&
      paths.some((path) => isWithin(path, dir) || scripts.includes(path)),
  );
  return touched && `the change touches ${quote(touched.name)}, which was skipped`;
}

function fileDeltas({ head, base }: Run, trail: Trail): FileDelta[] {
  const files = new Map<string, FileDelta>();
  for (const coverage of head.coverage ?? [])
    files.set(coverage.file, { file: coverage.file, head: percent(tally([coverage])) });
  for (const coverage of base?.coverage ?? []) {
    const file = trail.file(coverage.file) ?? coverage.file;
    files.set(file, { ...files.get(file), file, base: percent(tally([coverage])) });
  }
  const change = (delta: FileDelta): number => (delta.head ?? 100) - (delta.base ?? 100);
  return [...files.values()]
    .filter((delta) => delta.head !== delta.base)
    .sort((a, b) => change(a) - change(b));
}

/** A single shard has seen only part of the tests, so it has no figures. */
export const isPartial = ({ shard }: Run): boolean => shard !== undefined && shard.total > 1;

export function compare(run: Run): Parity {
  if (isPartial(run)) return { files: [] };
  const { head, base, changes } = run;
  const trail = new Trail(changes ?? []);
  const parity: Parity = {
    head: head.coverage && percent(tally(head.coverage)),
    base: base?.coverage && percent(tally(base.coverage)),
    files: [],
    patch: head.coverage && changes && patchCoverage(head.coverage, trail.reversed()),
    tests: base && compareTests(base, head, trail),
  };
  if (!head.coverage || !base?.coverage) return parity;
  const { lost, gained } = compareLines(base.coverage, head.coverage, trail);
  const doubt = doubtAbout(run);
  return {
    ...parity,
    files: fileDeltas(run, trail),
    lines: { lost: doubt ? [] : lost, unconfirmed: doubt ? lost : [], gained, doubt },
  };
}
