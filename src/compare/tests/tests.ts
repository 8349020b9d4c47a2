// Which tests a change lost, renamed, moved or weakened.
import { posix } from 'node:path';
import { groupBy, groupsOf, keyOf, type NonEmpty, onlyOne, sum } from '../../shared/collections.js';
import type { Definition, Place, Side } from '../../shared/model.js';
import { isCutShort } from '../../shared/repository-paths.js';
import { editedPairs, type UnrunTest, unrunTests } from '../changed-tests.js';
import { stoppedOnBothSides } from '../early-ends.js';
import type { LineMap } from '../line-map.js';
import { Absences } from './absences.js';
import { evidenceOfCut } from './cuts.js';
import { type Fate, isLost, type TestChange } from './fates.js';
import { type Matches, matchTests } from './matching.js';
import { withCommonNames } from './modules.js';
import { PackageChange } from './package-change.js';
import { goneSubjects } from './removed.js';
import { type Rewrite, rewritesOf } from './rewrites.js';
import { Successors } from './successors.js';
import { hasCountedChecks, type Pair, placeKey, ran, type WrittenTest } from './written-tests.js';

/** How the number of tests that ran has changed, beyond the new tests and the fates of the old. */
export interface OtherRuns {
  /** Made from the base's tests, by a merge, a split or a conversion. */
  derived: number;
  moreRounds: number;
  fewerRounds: number;
  /** Skipped at the base. */
  revived: number;
  /** The base ended early, so they need not be new. */
  unknownAtBase: number;
}

export interface TestComparison {
  tests: TestChange[];
  /** Tests of the head that stand for none of the base's. */
  newTests: WrittenTest[];
  /** Tests that stay, with other code. */
  edited: Pair[];
  /** New or edited tests without a result. */
  unrun: UnrunTest[];
  rewrites: Rewrite[];
  otherRuns: OtherRuns;
}

type Inheritance = Pair<NonEmpty<WrittenTest>>;

const placeOf = ({ file, line }: Place): Place => ({ file, line });

const countRuns = (tests: WrittenTest[]): number => sum(tests.map(({ runs }) => runs));

// One expectation's code would say little about where a whole test went.
const titleOf = ({ kind, file, name }: WrittenTest): string =>
  kind === 'code' ? posix.basename(file ?? name) : name;

class Ledger {
  readonly changes: TestChange[] = [];
  readonly otherRuns: OtherRuns = {
    derived: 0,
    moreRounds: 0,
    fewerRounds: 0,
    revived: 0,
    unknownAtBase: 0,
  };
  /** Tests of the head that took over calls or checks of another. */
  readonly takingOver = new Set<WrittenTest>();

  constructor(
    private readonly successors: Successors,
    /** A run that was stored without calls counted a loop's test once. */
    private readonly countsRuns: boolean,
  ) {}

  note(old: WrittenTest, fate: Fate, now?: Place): void {
    if (ran(old)) this.record(old, fate, now);
    else if (fate.fate === 'gone' || fate.fate === 'removed') {
      this.record(old, { fate: 'deleted-while-skipped' });
    }
  }

  notePair({ old, now }: Pair, isRenamed: boolean): void {
    const isCutBySkip =
      now.reason !== undefined && now.reason !== old.reason && now.checks < old.checks;
    if (!ran(now) || isCutBySkip) {
      this.note(old, { fate: 'skipped', reason: now.reason ?? '' }, now);
      return;
    }
    if (isRenamed) this.note(old, { fate: 'renamed', newName: now.name }, now);
    if (!ran(old)) this.otherRuns.revived += now.runs;
    else if (now.runs > old.runs) this.otherRuns.moreRounds += now.runs - old.runs;
    else this.otherRuns.fewerRounds += old.runs - now.runs;
    this.compareChecks([old], [now], now.checks, isRenamed ? now.name : undefined);
  }

  /** All of `merged` have the same successors. */
  noteMerged(merged: NonEmpty<Inheritance>): void {
    const [{ old: first, now: tests }] = merged;
    const newName = titleOf(tests[0]);
    for (const { old } of merged) this.note(old, { fate: 'taken-over', newName }, tests[0]);
    for (const test of tests) this.takingOver.add(test);
    const others = merged.slice(1).map(({ old }) => old);
    const gained = sum(tests.map((test) => this.successors.gainedChecks(test)));
    this.compareChecks([first, ...others], tests, gained, newName);
  }

  private compareChecks(
    olds: NonEmpty<WrittenTest>,
    tests: NonEmpty<WrittenTest>,
    ownChecks: number,
    newName: string | undefined,
  ): void {
    const before = sum(olds.map(({ checks }) => checks));
    if (ownChecks >= before || ![...olds, ...tests].every(hasCountedChecks)) return;
    const parts = [...new Set(olds.flatMap((old) => this.successors.partsOf(old, tests)))];
    for (const part of parts) this.takingOver.add(part);
    const after = ownChecks + sum(parts.map((part) => this.successors.gainedChecks(part)));
    if (after >= before || !parts.every(hasCountedChecks)) return;
    const merged = olds.length - 1;
    const cut = { before, after, newName, merged, ...evidenceOfCut(olds, [...tests, ...parts]) };
    this.note(olds[0], { fate: 'fewer-checks', ...cut }, tests[0]);
  }

  private record(old: WrittenTest, fate: Fate, now?: Place): void {
    const { name, checks } = old;
    const count = this.countsRuns ? Math.max(old.runs, 1) : 1;
    this.changes.push({
      ...fate,
      name,
      was: placeOf(old),
      now: now && placeOf(now),
      count,
      checks,
    });
  }
}

/** Notes the unmatched tests that no running test stands for, and returns the others. */
function settleUnmatched(
  { unmatched, lostCases, stillWritten }: Matches,
  successors: Successors,
  change: PackageChange,
  ledger: Ledger,
  noteAbsent: (old: WrittenTest, definition: Definition | undefined) => void,
): Inheritance[] {
  // The runs of a loop share one definition, which only the first of them has taken.
  const takenDefinitions = new Map(stillWritten.map(({ old, now }) => [placeKey(old), now]));
  const inherited: Inheritance[] = [];
  // A test that did not run has no claim before one that did.
  for (const old of [...unmatched.filter(ran), ...unmatched.filter((test) => !ran(test))]) {
    if (!old.definition || lostCases.has(old)) {
      noteAbsent(old, takenDefinitions.get(placeKey(old)));
      continue;
    }
    const code = goneSubjects(old.definition, old.kind === 'named', change);
    if (code.length > 0) {
      ledger.note(old, { fate: 'removed', code });
      continue;
    }
    const { tests = [], idle } = successors.claim(old) ?? {};
    const [first, ...others] = tests.filter(ran);
    const [skipped] = tests;
    if (first) inherited.push({ old, now: [first, ...others] });
    else if (skipped) ledger.note(old, { fate: 'skipped', reason: skipped.reason ?? '' }, skipped);
    else noteAbsent(old, idle);
  }
  return inherited;
}

/** Only a test that has one new successor to itself was renamed. Returns those pairs. */
function settleInherited(
  inherited: Inheritance[],
  added: Set<WrittenTest>,
  ledger: Ledger,
): Pair[] {
  const claims = groupBy(
    inherited.flatMap(({ now }) => now),
    (test) => test,
  );
  const renamed: Pair[] = [];
  const identity = ({ file, line, name }: WrittenTest): string => keyOf(file, line, name);
  for (const merged of groupsOf(inherited, ({ now }) => now.map(identity).sort().join())) {
    const [{ old, now: tests }] = merged;
    const now = onlyOne(tests);
    if (now && added.has(now) && claims.get(now)?.length === 1 && old.kind === now.kind) {
      // An expectation is named after its code, so an edit is no news.
      ledger.notePair({ old, now }, old.kind !== 'code' && old.plainName !== now.plainName);
      renamed.push({ old, now });
    } else {
      ledger.noteMerged(merged);
    }
  }
  return renamed;
}

export function compareTests(before: Side, after: Side, lineMap: LineMap): TestComparison {
  const [base, head] = withCommonNames(before, after);
  const change = new PackageChange(base, head);
  const matches = matchTests(base, head, lineMap, change);
  const successors = new Successors(base, head, lineMap, matches, change);
  const ledger = new Ledger(successors, head.packageNames !== undefined);
  const readable = new Set(head.definitions.map(({ file }) => file));
  const stopped = stoppedOnBothSides(base, head, lineMap).map(({ file }) => file);
  const absences = new Absences(
    head,
    lineMap,
    new Set(stopped.filter((file) => readable.has(file))),
  );
  const noteAbsent = (old: WrittenTest, definition: Definition | undefined): void => {
    ledger.note(old, absences.fateOf(old, definition), definition);
  };

  for (const pair of matches.pairs) ledger.notePair(pair, matches.renamed.has(pair));
  for (const { old, now } of matches.stillWritten) noteAbsent(old, now);
  const added = new Set(matches.added.filter(ran));
  const inherited = settleUnmatched(matches, successors, change, ledger, noteAbsent);
  const renamed = settleInherited(inherited, added, ledger);
  for (const { now } of renamed) added.delete(now);

  const { changes, otherRuns, takingOver } = ledger;
  const back = lineMap.reversed();
  const wasCutShort = ({ file = '' }: WrittenTest): boolean =>
    isCutShort(back.file(file) ?? file, base);
  const own = [...added].filter((test) => !takingOver.has(test));
  const newTests = own.filter((test) => !wasCutShort(test));
  otherRuns.derived = countRuns([...added].filter((test) => takingOver.has(test)));
  otherRuns.unknownAtBase = countRuns(own.filter(wasCutShort));

  const pairs = [...matches.pairs, ...renamed];
  const grown = pairs.filter(({ old, now }) => {
    const isEdited = old.body !== now.body && !takingOver.has(now);
    return isEdited && [old, now].every(hasCountedChecks) && now.checks > old.checks;
  });
  const rewrites = rewritesOf(changes, newTests, { pairs, grown }, lineMap);
  const edited = editedPairs(pairs, base, head);
  const unrun = unrunTests(base, head, changes.filter(isLost));
  return { tests: changes, newTests, edited, unrun, rewrites, otherRuns };
}
