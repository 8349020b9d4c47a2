// The tests of the head that gained the calls of a test of the base.
import { groupBy, keyOf, sum, unique } from '../../shared/collections.js';
import type { Definition, Side } from '../../shared/model.js';
import type { LineMap } from '../line-map.js';
import { wholeOf } from './call-text.js';
import type { Matches } from './matching.js';
import type { PackageChange } from './package-change.js';
import { livingCalls } from './removed.js';
import { callsOf } from './subjects.js';
import { hasCountedChecks, ran, type WrittenTest } from './written-tests.js';

// A call that more tests gained than this sets them up, and does not tell them apart.
const MOST_CANDIDATES = 100;

/** One of the two is set: tests that have a result, or else one that is only written. */
export interface Succession {
  tests: WrittenTest[];
  idle?: Definition;
}

const codesOf = (definition: Definition): string[] => [
  ...callsOf(definition).map(([code]) => code),
  ...(definition.innerCalls ?? []),
  ...(definition.inputCalls ?? []),
];

/** A call that only makes the input of another is not checked. A part of its result will do. */
function checks(definition: Definition, code: string): boolean {
  if (!definition.inputCalls?.includes(code)) return true;
  return callsOf(definition).some(([own]) => wholeOf(own) === code);
}

/** For each piece of the head's code, what it was at the base. */
function formerSelves(
  base: Side,
  head: Side,
  lineMap: LineMap,
  { pairs, stillWritten }: Matches,
): Map<Definition, Definition> {
  const former = new Map<Definition, Definition>();
  // This finds the tests that run on neither side.
  const identity = ({ name, body }: Definition): string => keyOf(name, body);
  const unchanged = new Map(base.definitions.map((old) => [keyOf(identity(old), old.calls), old]));
  for (const now of head.definitions) {
    const old = unchanged.get(keyOf(identity(now), now.calls));
    if (old) former.set(now, old);
  }
  const looseByFile = new Map(base.looseCode?.map((old) => [lineMap.file(old.file), old]));
  for (const now of head.looseCode ?? []) {
    const old = looseByFile.get(now.file);
    if (old) former.set(now, old);
  }
  const written = pairs.map(({ old, now }) => ({ old, now: now.definition }));
  for (const { old, now } of [...written, ...stillWritten]) {
    if (old.definition && now) former.set(now, old.definition);
  }
  return former;
}

function gainedCalls(
  now: Definition,
  old: Definition | undefined,
  change: PackageChange,
): string[] {
  const before = new Set(old && codesOf(old));
  const codes = unique(codesOf(now)).filter((code) => !before.has(code));
  if (codes.length === 0) return [];
  const translated = new Set([...before].map((code) => change.translated(code)));
  return codes.filter((code) => !translated.has(code));
}

export class Successors {
  private readonly gainers: Map<string, { definition: Definition }[]>;
  private readonly gained: Map<Definition, { code: string }[]>;
  private readonly results: Map<Definition | undefined, WrittenTest[]>;
  private readonly checksBefore: Map<WrittenTest, number>;
  /** How many old tests live on in a call of a definition. */
  private readonly claims = new Map<Definition, Map<string, number>>();

  constructor(
    base: Side,
    head: Side,
    lineMap: LineMap,
    matches: Matches,
    private readonly change: PackageChange,
  ) {
    const former = formerSelves(base, head, lineMap, matches);
    const gains = [...head.definitions, ...(head.looseCode ?? [])].flatMap((definition) => {
      const codes = gainedCalls(definition, former.get(definition), change);
      return codes.map((code) => ({ code, definition }));
    });
    this.gainers = groupBy(gains, ({ code }) => code);
    this.gained = groupBy(gains, ({ definition }) => definition);
    const headTests = [...matches.pairs.map(({ now }) => now), ...matches.added];
    this.results = groupBy(headTests, ({ definition }) => definition);
    this.checksBefore = new Map(matches.pairs.map(({ old, now }) => [now, old.checks]));
  }

  /** Undefined unless other tests have gained every one of its calls. */
  claim(old: WrittenTest): Succession | undefined {
    const calls = livingCalls(old.definition, this.change);
    const choices = calls.map((code) => this.gainersOf(code));
    if (calls.length === 0 || choices.some(({ length }) => length === 0)) return undefined;

    // The fewest that have all of its calls, so that a call that sets up many tests names one.
    const candidates = unique(choices.flat());
    const scores = new Map(candidates.map((other) => [other, this.scoreOf(other, calls)]));
    candidates.sort((a, b) => (scores.get(b) ?? 0) - (scores.get(a) ?? 0));
    const chosen = calls.flatMap((code, index) => {
      const own = new Set(choices[index]);
      const ranked = candidates.filter((other) => own.has(other) || this.hasGained(other, code));
      const free = ranked.find((definition) => this.hasRoom(definition, code));
      const definition = free ?? ranked[0];
      return definition ? [{ code, definition, isFree: free !== undefined }] : [];
    });
    // Code outside any test may set one up, and cannot stand for one.
    const ofTests = chosen.filter(({ definition }) => this.isTest(definition));
    if (!ofTests.some(({ isFree }) => isFree)) return undefined;
    for (const { code, definition } of ofTests) this.addClaim(definition, code);

    const definitions = unique(ofTests.map(({ definition }) => definition));
    const stopped = definitions.find((definition) => !this.runs(definition));
    if (stopped && !this.results.has(stopped)) return { tests: [], idle: stopped };
    return { tests: this.testsOf(stopped ? [stopped] : definitions) };
  }

  /** The other tests that now make some of a test's checks, as after a split. */
  partsOf(old: WrittenTest, main: WrittenTest[]): WrittenTest[] {
    const calls = new Set(livingCalls(old.definition, this.change));
    const kept = new Set(main.flatMap(({ definition }) => (definition ? codesOf(definition) : [])));
    const parts = [...calls].flatMap((code) =>
      this.gainersOf(code).filter(
        (other) => !kept.has(code) || callsOf(other).every(([own]) => calls.has(own)),
      ),
    );
    return this.testsOf(unique(parts)).filter((test) => ran(test) && !main.includes(test));
  }

  gainedChecks(test: WrittenTest): number {
    return Math.max(0, test.checks - (this.checksBefore.get(test) ?? 0));
  }

  private hasGained(definition: Definition, code: string): boolean {
    return this.gained.get(definition)?.some((gain) => gain.code === code) ?? false;
  }

  /** Any that runs comes before one that does not. */
  private scoreOf(definition: Definition, calls: string[]): number {
    const gained = calls.filter((code) => this.hasGained(definition, code));
    return gained.length + (this.runs(definition) ? calls.length : 0);
  }

  private gainersOf(code: string): Definition[] {
    const gainers = (this.gainers.get(code) ?? []).slice(0, MOST_CANDIDATES);
    const exact = gainers.map(({ definition }) => definition).filter((own) => checks(own, code));
    // Whoever checks all of `f(x)` checks `f(x)$n` too.
    const whole = exact.length > 0 ? undefined : wholeOf(code);
    if (whole === undefined) return exact;
    const checksAll = (other: Definition): boolean => callsOf(other).some(([own]) => own === whole);
    return this.gainersOf(whole).filter(checksAll);
  }

  private testsOf(definitions: Definition[]): WrittenTest[] {
    return definitions.flatMap((definition) => this.results.get(definition) ?? []);
  }

  private isTest(definition: Definition): boolean {
    if (definition.line !== undefined) return true;
    // Beside a file's loose checks is its set-up, so only a new check there can check a new call.
    const tests = this.testsOf([definition]);
    return tests.some((test) => !test.isLooseChecks || this.gainedChecks(test) > 0);
  }

  private runs(definition: Definition): boolean {
    return this.testsOf([definition]).some(ran);
  }

  /** Two tests that made the same call cannot both live on in one check of it. */
  private hasRoom(definition: Definition, code: string): boolean {
    const tests = this.testsOf([definition]);
    if (tests.length === 0 || !tests.every(hasCountedChecks)) return true;
    const otherCalls = Math.max(0, callsOf(definition).length - 1);
    const room = Math.max(1, sum(tests.map(({ checks }) => checks)) - otherCalls);
    return (this.claims.get(definition)?.get(code) ?? 0) < room;
  }

  private addClaim(definition: Definition, code: string): void {
    const counts = this.claims.get(definition) ?? new Map<string, number>();
    counts.set(code, (counts.get(code) ?? 0) + 1);
    this.claims.set(definition, counts);
  }
}
