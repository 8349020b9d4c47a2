// What one pass over a suite found, gathered from all of its R processes.
import { keyOf, uniqueBy } from '../collections.js';
import type { Problem, Test } from '../model.js';
import { isWithin } from '../repository-paths.js';
import type { FirstRun } from './attribution.js';
import type { Watched } from './events.js';
import { isSnapshotOf } from './snapshots.js';

/** A group that the pass got to. */
export interface Reached {
  dir?: string;
  framework?: string;
  scripts: Set<string>;
  /** How many test files its framework found, and how many of them passed the filter. */
  found: number;
  matched: number;
}

/** Picks a part of a pass: whole groups, or some of their files. */
export type Scope = (item: Pick<Test, 'group' | 'file' | 'via'>) => boolean;

/** The same for the same test in another pass over the same code. */
export const testKey = ({ group, file, via, line, name }: Test): string =>
  keyOf(group, file, via, line, name);

export class Findings {
  tests: Test[] = [];
  /** Warnings outside any test, with their group. */
  problems: (Problem & { group: string })[] = [];
  /** Files and directories whose run ended early. The empty path is the whole package. */
  cutShort = new Set<string>();
  /** Groups that ran out of time. */
  timedOut = new Set<string>();
  /** By `testKey`, what each failed test ran of the changed files. */
  watched = new Map<string, Watched>();
  notes = new Set<string>();
  reached = new Map<string, Reached>();
  groupSeconds = new Map<string, number>();
  fileSeconds = new Map<string, number>();
  /** The group of each test file that was started. */
  fileGroups = new Map<string, string>();
  firstRuns: FirstRun[] = [];
  /** The new content of snapshot files that differ. */
  snapshots = new Map<string, Buffer>();
  /** The size of all messages, so that a test that fails without end cannot use up the memory. */
  messageBytes = 0;

  reach(group: string, script: string | undefined, details: Partial<Reached> = {}): Reached {
    const reached = this.reached.get(group) ?? { scripts: new Set(), found: 0, matched: 0 };
    if (script !== undefined) reached.scripts.add(script);
    Object.assign(reached, details);
    this.reached.set(group, reached);
    return reached;
  }

  /** For a group whose result is that of a script, with no framework's list of files. */
  reachAsScript(group: string, script: string | undefined): void {
    this.reach(group, script, { found: 1, matched: 1 });
  }

  watch(test: Test, watched: Watched | undefined): void {
    if (watched && !this.watched.has(testKey(test))) this.watched.set(testKey(test), watched);
  }

  get failed(): Test[] {
    return this.tests.filter(({ status }) => status === 'failed');
  }

  /** For each file that was run by itself, its group. */
  groupsOfFiles(): Map<string, string> {
    const groups = new Map(this.fileGroups);
    for (const { kind, file, group } of this.tests) {
      if (kind === 'script' && file !== undefined) groups.set(file, group);
    }
    return groups;
  }

  /** Every process meets a broken helper, but it is one failure. */
  dropRepeatsOutsideTests(): void {
    this.tests = uniqueBy(this.tests, (test) => {
      if (test.kind !== 'outside') return test;
      return keyOf(test.group, test.file, test.line, test.problems, test.reason);
    });
  }

  /** These findings, with the part in `scope` taken from a later pass. */
  replacedBy(later: Findings, scope: Scope): Findings {
    const merged = new Findings();
    merged.tests = [...this.tests.filter((test) => !scope(test)), ...later.tests.filter(scope)];
    merged.problems = [
      ...this.problems.filter((problem) => !scope(problem)),
      ...later.problems.filter(scope),
    ];
    // The first pass's gaps stay, since they are gaps in the coverage.
    merged.cutShort = new Set([...this.cutShort, ...later.cutShort]);
    merged.timedOut = new Set(later.timedOut);
    for (const group of this.timedOut) if (!scope({ group })) merged.timedOut.add(group);
    merged.notes = new Set([...this.notes, ...later.notes]);
    merged.reached = new Map([...this.reached, ...later.reached]);
    merged.fileSeconds = new Map([...this.fileSeconds, ...later.fileSeconds]);
    merged.fileGroups = new Map([...this.fileGroups, ...later.fileGroups]);
    merged.groupSeconds = new Map(this.groupSeconds);
    for (const [group, seconds] of later.groupSeconds) {
      merged.groupSeconds.set(group, Math.max(seconds, this.groupSeconds.get(group) ?? 0));
    }
    const standing = [...this.snapshots].filter(([file]) => !later.ranOwnerOf(file, scope));
    merged.snapshots = new Map([...standing, ...later.snapshots]);
    return merged;
  }

  /** Whether this pass ran the tests that a snapshot file belongs to. */
  private ranOwnerOf(snapshot: string, scope: Scope): boolean {
    const inWholeGroup = [...this.reached].some(
      ([group, { dir }]) => isWithin(snapshot, dir) && scope({ group }),
    );
    const files = [...this.fileGroups].filter(([file, group]) => scope({ group, file }));
    return inWholeGroup || files.some(([file]) => isSnapshotOf(snapshot, file));
  }
}
