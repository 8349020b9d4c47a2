// The results of a pass while its R processes are still adding to them.
import type { Plan } from '../../input/plan/plan.js';
import { keyOf, uniqueBy } from '../../shared/collections.js';
import { type Problem, SCRIPTS_GROUP, type Test } from '../../shared/model.js';
import { InstallFailure } from '../build/build-failure.js';
import type { FirstRun } from './attribution.js';
import type { Watched } from './process/events.js';
import { type Reached, type Results, testKey, WHOLE_PACKAGE } from './results.js';

export class Collector implements Results {
  tests: Test[] = [];
  problems: (Problem & { group: string })[] = [];
  cutShort = new Set<string>();
  timedOut = new Set<string>();
  watched = new Map<string, Watched>();
  notes = new Set<string>();
  reached = new Map<string, Reached>();
  groupSeconds = new Map<string, number>();
  fileSeconds = new Map<string, number>();
  fileGroups = new Map<string, string>();
  firstRuns: FirstRun[] = [];
  snapshots = new Map<string, Buffer>();
  /** For a problem that arose more than once in its test, how often. */
  times = new Map<Problem, number>();
  /** The size of all messages, so that a test that fails without end cannot use up the memory. */
  messageBytes = 0;

  constructor(readonly onFailure?: () => void) {}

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

  /** Every process meets a broken helper, but it is one failure. */
  dropRepeatsOutsideTests(): void {
    this.tests = uniqueBy(this.tests, (test) => {
      if (test.kind !== 'outside') return test;
      const problems = test.problems.map(({ file, line, message }) => [file, line, message]);
      return keyOf(test.group, test.file, test.line, problems, test.reason);
    });
  }
}

/** A package that does not install is one failed test, in the first group that would have run. */
export function installResults({ problems }: InstallFailure, plan: Plan): Results {
  const results = new Collector();
  const group = plan.groups.find(({ skipped }) => !skipped)?.name ?? SCRIPTS_GROUP;
  const { file, line } = problems[0] ?? {};
  results.tests.push({
    group,
    name: 'The package installs',
    kind: 'outside',
    file,
    line,
    status: 'failed',
    checks: 0,
    problems,
  });
  results.reachAsScript(group, undefined);
  results.cutShort.add(WHOLE_PACKAGE);
  return results;
}
