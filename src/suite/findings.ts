// What one pass over a suite found, gathered from all of its R processes.
import type { Problem, Test } from '../model.js';

export interface Reached {
  dir?: string;
  framework?: string;
  scripts: Set<string>;
  found: number;
  matched: number;
}

export class Findings {
  tests: Test[] = [];
  /** Warnings outside any test, with their group. */
  readonly problems: (Problem & { group: string })[] = [];
  readonly cutShort = new Set<string>();
  readonly notes = new Set<string>();
  readonly reached = new Map<string, Reached>();
  readonly groupSeconds = new Map<string, number>();
  readonly fileSeconds = new Map<string, number>();
  /** For each test file, covr's keys of the code that it was first to run. */
  readonly firstRuns: [string, string[]][] = [];
  /** The new content of snapshot files that differ. */
  readonly snapshots = new Map<string, Buffer>();
  /** The size of all messages, so that a test that fails without end cannot use up the memory. */
  messageBytes = 0;

  reach(group: string, script: string | undefined, details: Partial<Reached> = {}): Reached {
    const reached = this.reached.get(group) ?? { scripts: new Set(), found: 0, matched: 0 };
    if (script !== undefined) reached.scripts.add(script);
    this.reached.set(group, Object.assign(reached, details));
    return reached;
  }
}
