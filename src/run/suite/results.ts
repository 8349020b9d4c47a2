// What one pass over a suite found, in all of its R processes. Paths are from the package.
import { keyOf } from '../../shared/collections.js';
import { hasFailed, type Problem, type Test } from '../../shared/model.js';
import type { FirstRun } from './attribution.js';
import type { Watched } from './process/events.js';

/** A group that the pass got to. */
export interface Reached {
  dir?: string;
  framework?: string;
  scripts: Set<string>;
  /** How many test files its framework found, and how many of them passed the filter. */
  found: number;
  matched: number;
}

export interface Results {
  readonly tests: readonly Test[];
  /** Warnings outside any test, with their group. */
  readonly problems: readonly (Problem & { group: string })[];
  /** Files and directories whose run ended early, or `WHOLE_PACKAGE`. */
  readonly cutShort: ReadonlySet<string>;
  /** Groups that ran out of time. */
  readonly timedOut: ReadonlySet<string>;
  /** By `testKey`, what each failed test ran of the changed files. */
  readonly watched: ReadonlyMap<string, Watched>;
  readonly notes: ReadonlySet<string>;
  /** In the order in which they began. */
  readonly reached: ReadonlyMap<string, Reached>;
  readonly groupSeconds: ReadonlyMap<string, number>;
  readonly fileSeconds: ReadonlyMap<string, number>;
  /** The group of each file that a framework started. */
  readonly fileGroups: ReadonlyMap<string, string>;
  readonly firstRuns: readonly FirstRun[];
  /** The new content of snapshot files that differ. */
  readonly snapshots: ReadonlyMap<string, Buffer>;
}

/** The path that every other lies within. */
export const WHOLE_PACKAGE = '';

/** The same for the same test in another pass over the same code. */
export const testKey = ({ group, file, via, line, name }: Test): string =>
  keyOf(group, file, via, line, name);

export const failedTests = ({ tests }: Pick<Results, 'tests'>): Test[] => tests.filter(hasFailed);

/** For each test file or script that ran, and can be run by itself, its group. */
export function groupsOfFiles({ fileGroups, tests }: Results): Map<string, string> {
  const groups = new Map(fileGroups);
  for (const { kind, file, group } of tests) {
    if (kind === 'script' && file !== undefined) groups.set(file, group);
  }
  return groups;
}
