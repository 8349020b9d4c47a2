// Which tests a change lost, renamed, moved or weakened.
import { posix } from 'node:path';
import { groupBy, sum } from '../../collections.js';
import type { Definition, Group, Place, Side } from '../../model.js';
import { isWithin } from '../../repository-paths.js';
import { CallTracker } from './calls.js';
import { matchTests } from './matching.js';
import type { LineMap } from '../line-map.js';
import { type Pair, placeKey, ran, type WrittenTest } from './written-tests.js';

export type Fate =
  | { fate: 'gone' | 'not-run' | 'unconfirmed' | 'deleted-while-skipped' }
  | { fate: 'removed'; functions: string[] }
  | { fate: 'taken-over'; newName: string }
  | { fate: 'skipped'; reason: string }
  | { fate: 'renamed'; newName: string }
  | { fate: 'moved'; group: string }
  | { fate: 'fewer-checks'; before: number; after: number };

/** `was` is its place at the base, and `now` its place in the head if it has one. */
export type TestChange = Fate & {
  name: string;
  was: Place;
  now?: Place;
  /** How many tests it counts as: one for each time that a loop ran it. */
  count: number;
};

export interface TestComparison {
  tests: TestChange[];
  /** Tests of the head that stand for none of the base's. */
  newTests: WrittenTest[];
  /** How many more were made from the base's, by a merge, a split or a conversion. */
  derivedTests: number;
}

export const isLost = ({ fate }: Fate): boolean =>
  fate === 'gone' || fate === 'skipped' || fate === 'not-run';

const placeOf = ({ file, line }: Place): Place => ({ file, line });

/** Undefined if the test does as much as before. */
function weakening({ old, now }: Pair): Fate | undefined {
  if (!ran(now)) return { fate: 'skipped', reason: now.reason ?? '' };
  const bothPassed = old.status === 'passed' && now.status === 'passed';
  if (bothPassed && now.checks < old.checks) {
    return { fate: 'fewer-checks', before: old.checks, after: now.checks };
  }
  return undefined;
}

/** Says what became of the tests that have no result in the head. */
class Absences {
  private readonly skipReasonByFile = new Map<string | undefined, string | undefined>();

  constructor(
    private readonly head: Side,
    private readonly lineMap: LineMap,
  ) {
    for (const { kind, status, file, reason } of head.tests) {
      if (kind === 'outside' && status === 'skipped') this.skipReasonByFile.set(file, reason);
    }
  }

  fateOf(old: WrittenTest, definition: Definition | undefined): Fate {
    const file = definition?.file ?? (old.file && this.lineMap.file(old.file));
    if (this.head.cutShort.some((path) => isWithin(file, path))) return { fate: 'unconfirmed' };

    const groups = this.groupsHolding(old, file, definition);
    const [group] = groups;
    if (group?.skipped && groups.every(({ skipped }) => skipped)) {
      const { cause, reason } = group.skipped;
      const hasMoved = group.name !== old.group || cause === 'slow';
      if (hasMoved) return { fate: 'moved', group: group.name };
      return { fate: 'skipped', reason: reason.replaceAll('`', '') };
    }

    if (!definition) return { fate: 'gone' };
    const reason = this.skipReasonByFile.get(file);
    return reason === undefined ? { fate: 'not-run' } : { fate: 'skipped', reason };
  }

  /** A script has no definition, so its file shows where it is. */
  private groupsHolding(old: WrittenTest, file?: string, definition?: Definition): Group[] {
    const { groups } = this.head;
    if (definition) return groups.filter(({ name }) => name === definition.group);
    if (old.kind !== 'script') return [];
    return groups.filter(({ dir, scripts }) => isWithin(file, dir) || scripts.includes(file ?? ''));
  }
}

/** Another framework, or a split, counts the checks of the same calls differently. */
function checksTheSameCalls(
  { old, now }: Pair,
  base: Side,
  head: Side,
  tracker: CallTracker,
): boolean {
  if (!old.definition || !tracker.keepsEveryCall(old.definition)) return false;
  const frameworkOf = ({ groups }: Side, { group }: WrittenTest): string | undefined =>
    groups.find(({ name }) => name === group)?.framework;
  const isSnapshot = ({ file }: WrittenTest): boolean => file?.endsWith('.md') ?? false;
  const isConverted =
    frameworkOf(base, old) !== frameworkOf(head, now) || isSnapshot(old) !== isSnapshot(now);
  const own = new Set(now.definition?.calls?.map(([code]) => code));
  const isSplit = tracker.livingCalls(old.definition).some((code) => !own.has(code));
  return isConverted || isSplit;
}

/** Only a test that has its successor to itself was renamed. */
function inheritances(inherited: Pair[], others: Pair[]): (Pair & { fate: Fate })[] {
  const claims = groupBy([...inherited, ...others], ({ now }) => now);
  return inherited.map(({ old, now }) => {
    const isAlone = claims.get(now)?.length === 1 && old.kind === now.kind;
    if (isAlone) return { old, now, fate: { fate: 'renamed', newName: now.name } };
    // One expectation's code would say little about where a whole script went.
    const newName = now.kind === 'code' ? posix.basename(now.file ?? now.name) : now.name;
    return { old, now, fate: { fate: 'taken-over', newName } };
  });
}

export function compareTests(base: Side, head: Side, lineMap: LineMap): TestComparison {
  const tracker = new CallTracker(base, head);
  const matches = matchTests(base, head, lineMap, tracker);
  const { kept, stillWritten, renamed, edited, inherited, removed, unmatched } = matches;
  const absences = new Absences(head, lineMap);
  const changes: TestChange[] = [];
  // A run that was stored without these counted a loop's test once, and must give the same figure.
  const countsRuns = head.packageNames !== undefined;

  function record(old: WrittenTest, fate: Fate, now?: Place): void {
    const count = countsRuns ? old.runs : 1;
    changes.push({ ...fate, name: old.name, was: placeOf(old), now: now && placeOf(now), count });
  }

  function note(old: WrittenTest, fate: Fate, now?: Place): void {
    if (ran(old)) record(old, fate, now);
    else if (fate.fate === 'gone' || fate.fate === 'removed')
      record(old, { fate: 'deleted-while-skipped' });
  }

  for (const { old, now } of renamed) {
    if (ran(now)) note(old, { fate: 'renamed', newName: now.name }, now);
  }
  for (const pair of [...kept, ...renamed, ...edited]) {
    const fate = weakening(pair);
    const isRecounted =
      fate?.fate === 'fewer-checks' && checksTheSameCalls(pair, base, head, tracker);
    if (fate && !isRecounted) note(pair.old, fate, pair.now);
  }
  const derived = new Set(matches.successors.filter(ran));
  for (const { old, now, fate } of inheritances(inherited, [...kept, ...renamed])) {
    // An expectation is named after its code, so an edit is no news.
    const isEdit = fate.fate === 'renamed' && old.kind === 'code';
    if (fate.fate === 'renamed') derived.delete(now);
    if (!ran(now)) note(old, { fate: 'skipped', reason: now.reason ?? '' }, now);
    else if (!isEdit) note(old, fate, now);
  }
  for (const { old, functions } of removed) note(old, { fate: 'removed', functions });
  for (const { old, now: definition } of stillWritten) {
    note(old, absences.fateOf(old, definition), definition);
  }
  // The runs of a loop share one definition, which only the first of them has taken.
  const takenDefinitions = new Map(stillWritten.map(({ old, now }) => [placeKey(old), now]));
  for (const old of unmatched) {
    const definition = takenDefinitions.get(placeKey(old));
    note(old, absences.fateOf(old, definition), definition);
  }
  // The base's results are not whole if it ended early, so what it lacks need not be new.
  const newTests = base.cutShort.length > 0 ? [] : matches.added.filter(ran);
  return { tests: changes, newTests, derivedTests: sum([...derived].map(({ runs }) => runs)) };
}
