// What one pass over a suite found, gathered from all of its R processes.
import { keyOf, uniqueBy } from '../collections.js';
import type { Problem, Test } from '../model.js';
import { isWithin } from '../repository-paths.js';
import type { FirstRun } from './attribution.js';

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

export class Findings {
  tests: Test[] = [];
  /** Warnings outside any test, with their group. */
  problems: (Problem & { group: string })[] = [];
  /** Files and directories whose run ended early. The empty path is the whole package. */
  cutShort = new Set<string>();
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
    merged.tests = [...this.tests.filter((test) => !scope(test)), ...later.tests];
    merged.problems = [...this.problems.filter((problem) => !scope(problem)), ...later.problems];
    // The first pass's gaps stay, since they are gaps in the coverage.
    merged.cutShort = new Set([...this.cutShort, ...later.cutShort]);
    merged.notes = new Set([...this.notes, ...later.notes]);
    merged.reached = new Map([...this.reached, ...later.reached]);
    merged.fileSeconds = new Map([...this.fileSeconds, ...later.fileSeconds]);
    merged.fileGroups = new Map([...this.fileGroups, ...later.fileGroups]);
    merged.groupSeconds = new Map(this.groupSeconds);
    for (const [group, seconds] of later.groupSeconds) {
      merged.groupSeconds.set(group, Math.max(seconds, this.groupSeconds.get(group) ?? 0));
    }
    const standing = [...this.snapshots].filter(([file]) => !later.ranWhole(file, scope));
    merged.snapshots = new Map([...standing, ...later.snapshots]);
    return merged;
  }

  /** Whether this pass ran all of the group that holds a file. */
  private ranWhole(file: string, scope: Scope): boolean {
    return [...this.reached].some(([group, { dir }]) => isWithin(file, dir) && scope({ group }));
  }
}
