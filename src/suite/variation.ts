// Code that runs by chance is found by running its test file again.
import type { Installation } from '../build/recipe.js';
import type { Place } from '../model.js';
import { spanOf } from './attribution.js';
import type { Findings } from './findings.js';
import type { Suite } from './pass.js';
import { runPass, selectGroups } from './run-pass.js';

function keysReachedBy({ firstRuns }: Findings, files?: string[]): Set<string> {
  const chosen = firstRuns.filter(({ testFile }) => files?.includes(testFile) ?? true);
  return new Set(chosen.flatMap(({ keys }) => keys));
}

/** Paths are from the package. A run with failures may have stopped short, and shows nothing. */
export async function repeatForVariation(
  suite: Suite,
  instrumented: Installation,
  first: Findings,
  wanted: string[],
): Promise<Place[]> {
  const groupOf = first.groupsOfFiles();
  const files = wanted.filter((file) => groupOf.has(file));
  if (files.length === 0) return [];
  const groups = files.flatMap((file) => groupOf.get(file) ?? []);
  const only = selectGroups(groups, first, suite.plan);
  const again = await runPass(suite, instrumented, { only, files, workers: 1, attribute: true });

  const reachedAgain = keysReachedBy(again);
  const reachedAtAll = keysReachedBy(first);
  const differing = [...reachedAgain].filter((key) => !reachedAtAll.has(key));
  const isSound =
    again.cutShort.size === 0 && again.tests.every(({ status }) => status !== 'failed');
  if (isSound)
    differing.push(...[...keysReachedBy(first, files)].filter((key) => !reachedAgain.has(key)));
  return differing.map((key) => spanOf('', key)).map(({ file, first: line }) => ({ file, line }));
}
