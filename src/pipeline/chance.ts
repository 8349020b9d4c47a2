// Before a line is called lost though the test file that ran it is unchanged, that file runs again.
import { keyOf, unique, uniqueBy } from '../collections.js';
import type { Change, FileCoverage, Place, Run, Side } from '../model.js';
import { stoppedOnBothSides, whyEndedEarly } from '../parity/early-ends.js';
import type { LineRange } from '../parity/lines/line-ranges.js';
import { LineComparison } from '../parity/lines/lines.js';
import { LineMap } from '../parity/line-map.js';
import type { Progress } from '../progress.js';
import { plural } from '../text/words.js';

interface Repeatable {
  varyingPlaces(files: string[]): Promise<Place[]>;
}

export interface Comparison {
  base: Side;
  head: Side;
  changes: Change[];
  prefix: string;
}

/** `places` are from the package's root. */
function functionsAt(places: Place[], coverage: FileCoverage[], prefix: string): Set<string> {
  const wanted = new Set(places.map(({ file = '', line }) => keyOf(prefix + file, line)));
  const names = coverage.flatMap(({ file, rows }) => {
    return rows.filter(([line]) => wanted.has(keyOf(file, line))).map(([, name]) => name);
  });
  return new Set(names);
}

export async function findVarying(
  { base, head, changes, prefix }: Comparison,
  runs: { head: Repeatable; base: Repeatable },
  progress: Progress,
): Promise<Run['varying']> {
  const stopped = stoppedOnBothSides(base, head, new LineMap(changes));
  if (whyEndedEarly(base, head, stopped) !== undefined) return undefined;
  const changed = new Set(changes.map(({ from }) => from));
  const unchangedTests = ({ ranBy }: LineRange): string[] =>
    ranBy.filter((file) => !changed.has(file));
  const lost = new LineComparison(base, head, new LineMap(changes)).changes().lost;
  const varying: LineRange[] = [];

  // A line that ran at the base by a small chance shows that only there.
  for (const side of ['head', 'base'] as const) {
    const doubtful = lost.filter((range) => !varying.includes(range));
    const files = unique(doubtful.flatMap(unchangedTests)).map((file) => file.slice(prefix.length));
    if (files.length === 0) break;
    if (side === 'head') {
      progress.stage(`Running ${plural(files.length, 'file')} again, in case lines run by chance`);
    }
    const places = await runs[side].varyingPlaces(files);
    const names = functionsAt(places, { head, base }[side].coverage ?? [], prefix);
    varying.push(...doubtful.filter((range) => names.has(range.function)));
  }
  const functions = varying.map((range) => ({ file: range.file, function: range.function }));
  return functions.length > 0 ? uniqueBy(functions, keyOf) : undefined;
}
