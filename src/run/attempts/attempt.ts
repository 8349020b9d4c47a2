// Every run of tests, first or repeated, is an attempt. It never changes once it has ended.
import type { Plan } from '../../input/plan/plan.js';
import type { Change, Side } from '../../shared/model.js';
import type { Measured } from '../build/covr.js';
import type { Written } from '../build/written.js';
import type { Results } from '../suite/results.js';
import type { SelectedGroup } from '../suite/run-pass.js';

/**
 * Whose tests run. Each has its own result.
 * - `head`: the change. If it has a `slow` side, then only its other groups.
 * - `slow`: the head's slow groups, when the rest is measured by itself for the cache.
 * - `base`: the base, for its coverage and its list of tests.
 * - `sample`: the base, only to see how it does today where the head fails or skips.
 */
export type SideName = 'head' | 'slow' | 'base' | 'sample';

/** Each has an entry in `next.ts`. */
export type Reason =
  | 'first'
  | 'without-covr'
  | 'with-covr-again'
  | 'retry'
  | 'lines-of-flaky'
  | 'sample'
  | 'cache-outdated'
  | 'head-order'
  | 'chance';

/** Without either, all that the side's plan has. Paths are from the package. */
export interface Subset {
  groups?: SelectedGroup[];
  files?: string[];
}

export interface Request extends Subset {
  side: SideName;
  build: 'covr' | 'plain';
  reason: Reason;
  /** Of a run without covr: the files that ask about it, if they are a cause. */
  asking?: string[];
  /** Of a retry, counted from 1. */
  round?: number;
}

/** What is known of a side's tests from their source. */
export interface SuiteFacts {
  plan: Plan;
  written?: Written;
  /** Files that may behave differently under covr, or outside R CMD check. */
  askingFiles: string[];
  /** Files that may start another process. */
  startingProcesses: string[];
}

export interface Ran {
  outcome: 'ran';
  request: Request;
  suite: SuiteFacts;
  results: Results;
  /** From its turn to the end of its tests, so with any wait for its build. */
  seconds?: number;
  /** Only if `countsCoverage(request)`. Then `coverageFault` says why, if it is absent. */
  measured?: Measured;
  coverageFault?: string;
}

/** R does not build or install the head. The results are that one failure. */
export interface Refused extends Pick<Ran, 'request' | 'suite' | 'results'> {
  outcome: 'refused';
}

/** covr cannot build the side, or it is the base and cannot be had at all. */
export interface NotBuilt {
  outcome: 'not-built';
  request: Request;
  why: string;
}

/** An earlier job measured the base. Its paths are from the repository's root. */
export interface Cached {
  outcome: 'cached';
  request: Request;
  stored: Side;
}

export type Attempt = Ran | Refused | NotBuilt | Cached;

/** The attempts so far, in the order in which they were asked for. */
export type Log = readonly Attempt[];

/** What is settled before the first test runs. */
export interface Facts {
  coverage: boolean;
  hasSlowSide: boolean;
  /** If the package is `unchanged` at the base, the head's results serve for both. */
  base: 'none' | 'unchanged' | 'changed';
  /** Whether the base's whole suite is wanted. If not, only what fails in the head runs there. */
  comparesSuites: boolean;
  /** From the base to the head, with paths from the repository's root. */
  changes: Change[];
  /** From the repository's root to the package. */
  prefix: string;
  retries: number;
  warningsFail: boolean;
  filter?: string;
  isShard: boolean;
}

export const isOfHead = ({ side }: Request): boolean => side === 'head' || side === 'slow';

export const headSides = ({ hasSlowSide }: Facts): SideName[] =>
  hasSlowSide ? ['head', 'slow'] : ['head'];

/** Whether its results take the place of all that its side had before. */
export const startsAnew = ({ reason }: Request): boolean =>
  ['first', 'sample', 'cache-outdated', 'head-order'].includes(reason);

/** Other runs under covr only look at how tests end, or at covr's counters. */
export const countsCoverage = (request: Request): boolean =>
  request.build === 'covr' && (startsAnew(request) || request.reason === 'lines-of-flaky');

export const isRefused = (log: Log): boolean => log.some(({ outcome }) => outcome === 'refused');

/** The attempts of one side that still count: the last that started anew, and those after it. */
export function currentAttempts(log: Log, side: SideName): Attempt[] {
  const own = log.filter(({ request }) => request.side === side);
  const start = own.findLastIndex(({ request }) => startsAnew(request));
  return own.slice(Math.max(start, 0));
}

/** A side that ran in this job. */
export interface Runs {
  first: Ran;
  repeats: Ran[];
}

/** Undefined if the side has not run, is cached, or lacks a build that it turned out to need. */
export function runsOf(log: Log, side: SideName): Runs | undefined {
  const [first, ...later] = currentAttempts(log, side);
  if (first?.outcome !== 'ran') return undefined;
  const needed = later.filter(({ request }) => request.reason !== 'lines-of-flaky');
  if (needed.some(({ outcome }) => outcome !== 'ran')) return undefined;
  return { first, repeats: later.filter((attempt) => attempt.outcome === 'ran') };
}

export function cachedBase(log: Log): Side | undefined {
  const [first] = currentAttempts(log, 'base');
  return first?.outcome === 'cached' ? first.stored : undefined;
}

export function withReason<T extends Attempt>(attempts: readonly T[], reason: Reason): T[] {
  return attempts.filter(({ request }) => request.reason === reason);
}
