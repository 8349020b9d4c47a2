// What the attempts have shown: the results that stand, and what has been proved about the base.
import type { Run, Side } from '../model.js';
import { entryFile } from '../repository-paths.js';
import { hasFailed } from '../suite/results.js';
import { type Facts, headSides, isRefused, type Log, runsOf } from './attempt.js';
import { varyingFunctions } from './chance.js';
import { ranInHeadOrder } from './sample.js';
import { baseOf, headOf, sideOf } from './sides.js';
import { standingResults } from './standing.js';
import { withWhatRan } from './what-ran.js';

export interface Resolved extends Pick<Run, 'base' | 'baseSample' | 'varying' | 'fileSeconds'> {
  /** Absent if the run was cancelled before its tests began. */
  head?: Side;
  /** The new content of the head's snapshot files, by their paths from the package. */
  snapshots: Map<string, Buffer>;
}

/** A file that passes by itself shows that a failure is new. One that fails so shows nothing. */
function provenSample(log: Log, facts: Facts): Run['baseSample'] {
  if (ranInHeadOrder(log, 'base', facts)) return undefined;
  const sample = sideOf(log, 'sample', facts);
  if (!sample || ranInHeadOrder(log, 'sample', facts)) return sample?.tests;
  const failing = new Set(sample.tests.filter(hasFailed).map(entryFile));
  return sample.tests.filter((test) => !failing.has(entryFile(test)));
}

function comparison(head: Side, log: Log, facts: Facts): Omit<Resolved, 'snapshots'> {
  if (facts.base === 'none' || isRefused(log)) return { head };
  if (facts.base === 'unchanged') {
    if (facts.comparesSuites) return { head, base: head };
    return { head, baseSample: head.tests.filter(hasFailed) };
  }
  const base = baseOf(log, facts);
  return {
    head: base ? withWhatRan(head, base, log, facts) : head,
    base,
    baseSample: provenSample(log, facts),
    varying: varyingFunctions(log, facts),
  };
}

export function resolve(log: Log, facts: Facts): Resolved {
  const head = headOf(log, facts);
  const runs = headSides(facts).flatMap((side) => runsOf(log, side) ?? []);
  const results = runs.map((own) => standingResults(own, facts));
  const seconds = results.flatMap(({ fileSeconds }) => [...fileSeconds]);
  return {
    ...(head && comparison(head, log, facts)),
    fileSeconds: seconds.map(([file, time]) => [facts.prefix + file, time]),
    snapshots: new Map(results.flatMap(({ snapshots }) => [...snapshots])),
  };
}
