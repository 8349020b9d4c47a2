// What can become of a test of the base.
import type { IgnoredChecks, Place } from '../../shared/model.js';
import type { GoneCode } from './removed.js';

export type Fate =
  | { fate: 'gone' | 'not-run' | 'unconfirmed' | 'deleted-while-skipped' }
  | { fate: 'removed'; code: GoneCode[] }
  | { fate: 'taken-over'; newName: string }
  | { fate: 'skipped'; reason: string }
  | { fate: 'renamed'; newName: string }
  | { fate: 'moved'; group: string }
  | FewerChecks;

export interface FewerChecks {
  fate: 'fewer-checks';
  before: number;
  after: number;
  /** Set if it has another description now. */
  newName?: string;
  /** How many other tests were merged with it, and are in both counts. */
  merged: number;
  /** Its source shows no loss, as when a loop becomes one comparison. */
  isOnlyCount?: boolean;
  /** The cause, if its checks are now written where the framework does not look. */
  ignored?: IgnoredChecks[];
}

/** `was` is its place at the base, and `now` its place in the head if it has one. */
export type TestChange = Fate & {
  name: string;
  was: Place;
  now?: Place;
  /** How many tests it counts as: one for each time that a loop ran it. */
  count: number;
  /** Of a gone test: whether it passes on the head's code, if that was tried. */
  wouldPass?: boolean;
  /** How many checks it made at the base. */
  checks: number;
};

export const isLost = ({ fate }: Fate): boolean =>
  fate === 'gone' || fate === 'skipped' || fate === 'not-run';

export const ignoredChecksIn = (change: Fate): IgnoredChecks[] =>
  (change.fate === 'fewer-checks' ? change.ignored : undefined) ?? [];

/** Ignored checks are said by themselves, however few they are. */
export function isDeepCut(change: Fate): boolean {
  if (change.fate !== 'fewer-checks' || change.isOnlyCount === true || change.ignored) return false;
  return change.after * 2 <= change.before;
}
