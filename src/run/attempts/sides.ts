// The head and the base as a report stores them, with paths from the repository's root.
import { mergeSides } from '../../compare/merge-sides.js';
import { isRealResult, type Side, type Test } from '../../shared/model.js';
import { toSide } from '../suite/to-side.js';
import {
  cachedBase,
  type Facts,
  headSides,
  type Log,
  type Runs,
  runsOf,
  type SideName,
} from './attempt.js';
import { measurementOf } from './measurement.js';
import { standingResults } from './standing.js';

/** A figure without a test would only show what loading the package runs. */
export function deservesFigure(tests: readonly Test[], { isShard, hasSlowSide }: Facts): boolean {
  return isShard || hasSlowSide || tests.some(isRealResult);
}

function sideFrom(runs: Runs, facts: Facts): Side {
  const results = standingResults(runs, facts);
  const measurement = deservesFigure(results.tests, facts)
    ? measurementOf(runs, results, facts)
    : undefined;
  return toSide({ ...runs.first.suite, ...facts }, results, measurement);
}

/** Undefined unless it ran in this job. */
export function sideOf(log: Log, side: SideName, facts: Facts): Side | undefined {
  const runs = runsOf(log, side);
  return runs && sideFrom(runs, facts);
}

/** Undefined if the run was cancelled before its tests began. */
export function headOf(log: Log, facts: Facts): Side | undefined {
  const refused = log.find((attempt) => attempt.outcome === 'refused');
  if (refused) return toSide({ ...refused.suite, ...facts }, refused.results);
  const parts = headSides(facts).flatMap((side) => sideOf(log, side, facts) ?? []);
  return parts.length > 1 ? mergeSides(parts, 'shares') : parts[0];
}

export function baseOf(log: Log, facts: Facts): Side | undefined {
  const cached = cachedBase(log);
  if (!cached) return sideOf(log, 'base', facts);
  return facts.coverage ? cached : { ...cached, coverage: undefined, code: undefined };
}
