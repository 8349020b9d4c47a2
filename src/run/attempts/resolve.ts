// What the attempts have shown: the results that stand, and what has been proved about the base.
import { hasFailed, type Run, type Side } from '../../shared/model.js';
import { entryFile } from '../../shared/repository-paths.js';
import { type Facts, headSides, isRefused, type Log, runsOf } from './attempt.js';
import { varyingFunctions } from './chance.js';
import { ranInHeadOrder } from './sample.js';
import { baseOf, headOf, sideOf } from './sides.js';
import { standingResults } from './standing.js';
import { withWhatRan } from './what-ran.js';

type OfBase = Pick<Run, 'base' | 'baseSample' | 'baseWritten' | 'varying'>;

export interface Resolved extends OfBase, Pick<Run, 'fileSeconds'> {
  /** Absent if the run was cancelled before its tests began. */
  head?: Side;
  /** The new content of the head's snapshot files, by their paths from the package. */
  snapshots: Map<string, Buffer>;
}

/** A file that passes by itself shows that a failure is new. One that fails so shows nothing. */
function provenTests(sample: Side, log: Log, facts: Facts): Run['baseSample'] {
  if (ranInHeadOrder(log, 'base', facts)) return undefined;
  if (ranInHeadOrder(log, 'sample', facts)) return sample.tests;
  const failing = new Set(sample.tests.filter(hasFailed).map(entryFile));
  return sample.tests.filter((test) => !failing.has(entryFile(test)));
}

const writtenOf = ({ definitions, looseCode, packageNames }: Side): Run['baseWritten'] => ({
  definitions,
  looseCode,
  packageNames,
});

function comparison(head: Side, log: Log, facts: Facts): Omit<Resolved, 'snapshots'> {
  if (facts.base === 'none' || isRefused(log)) return { head };
  if (facts.base === 'unchanged') {
    if (facts.comparesSuites) return { head, base: head };
    const hasFailures = head.tests.some(hasFailed);
    return hasFailures ? { head, baseSample: head.tests, baseWritten: writtenOf(head) } : { head };
  }
  const base = baseOf(log, facts);
  const sample = sideOf(log, 'sample', facts);
  return {
    head: base ? withWhatRan(head, base, log, facts) : head,
    base,
    baseSample: sample && provenTests(sample, log, facts),
    baseWritten: sample && !base ? writtenOf(sample) : undefined,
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
