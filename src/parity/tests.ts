// Which tests a change lost, renamed, moved or weakened.
import { groupBy, keyOf, sum } from '../collections.js';
import { type Definition, isWithin, type Place, type Side, type Test } from '../model.js';
import { oneLine } from '../text/words.js';
import { takeReworded } from './rewording.js';
import type { Trail } from './trail.js';

export type Fate =
  | { fate: 'gone' | 'not-run' | 'unconfirmed' }
  | { fate: 'skipped'; reason: string }
  | { fate: 'renamed'; newName: string }
  | { fate: 'moved'; group: string }
  | { fate: 'fewer-checks'; before: number; after: number };

/** `was` is its place at the base, and `now` its place in the head if it has one. */
export type TestChange = Fate & { name: string; was: Place; now?: Place };

export const isLost = ({ fate }: Fate): boolean =>
  fate === 'gone' || fate === 'skipped' || fate === 'not-run';

/** A test as it is written. One in a loop has several runs, and is still one test. */
interface Unit extends Test {
  key: string;
  body?: string;
}

// testthat joins nested descriptions with ": " or " / " by version, and a Markdown heading may gain or lose backticks.
const nameKey = (name: string): string => oneLine(name.replaceAll('`', '')).replaceAll(' / ', ': ');

function unitsOf(side: Side): Unit[] {
  const bodies = new Map(side.definitions.map(({ file, line, body }) => [keyOf(file, line), body]));
  const written = groupBy(
    side.tests.filter(({ kind }) => kind !== 'outside'),
    ({ file, line, name }) => keyOf(file, line, name),
  );
  return [...written.values()].map((runs) => {
    const telling =
      runs.find(({ status }) => status === 'failed') ??
      runs.find(({ status }) => status === 'passed') ??
      runs[0];
    return {
      ...telling,
      checks: sum(runs.map(({ checks }) => checks)),
      key: nameKey(telling.name),
      body: bodies.get(keyOf(telling.file, telling.line)),
    };
  });
}

type KeyOf<T> = (item: T) => string | undefined;

/** Takes from both sets the pairs whose keys are the same. */
function takePairs<T>(
  olds: Set<Unit>,
  news: Set<T>,
  oldKey: KeyOf<Unit>,
  newKey: KeyOf<T>,
): [Unit, T][] {
  const candidates = groupBy([...news].reverse(), newKey);
  candidates.delete(undefined);
  return [...olds].flatMap((old): [Unit, T][] => {
    const partner = candidates.get(oldKey(old))?.pop();
    if (partner === undefined) return [];
    olds.delete(old);
    news.delete(partner);
    return [[old, partner]];
  });
}

const placeOf = ({ file, line }: Place): Place => ({ file, line });

export function compareTests(base: Side, head: Side, trail: Trail): TestChange[] {
  const olds = new Set(unitsOf(base));
  const news = new Set(unitsOf(head));
  const changes: TestChange[] = [];
  const note = (old: Unit, fate: Fate, now?: Place): void => {
    if (old.status !== 'skipped')
      changes.push({ ...fate, name: old.name, was: placeOf(old), now: now && placeOf(now) });
  };
  const fileNow = ({ file }: Unit): string | undefined => file && trail.file(file);
  const lineNow = ({ file = '', line = 0 }: Unit): number | undefined => trail.line(file, line);
  const ran = ({ status }: Unit): boolean => status !== 'skipped';
  const pair = (oldKey: KeyOf<Unit>, newKey = oldKey): [Unit, Unit][] =>
    takePairs(olds, news, oldKey, newKey);

  // From the surest evidence to the weakest, so that tests with one description find their own partners.
  const kept = [
    pair(
      (old) => keyOf(old.key, fileNow(old), lineNow(old), ran(old)),
      (test) => keyOf(test.key, test.file, test.line, ran(test)),
    ),
    pair((test) => test.body && keyOf(test.key, test.body, ran(test))),
    pair(
      (old) => keyOf(old.key, fileNow(old), lineNow(old)),
      (test) => keyOf(test.key, test.file, test.line),
    ),
    pair(
      (old) => keyOf(old.key, fileNow(old), ran(old)),
      (test) => keyOf(test.key, test.file, ran(test)),
    ),
    pair((test) => keyOf(test.key, ran(test))),
    pair((test) => test.key),
  ].flat();

  const running = new Set(head.tests.map(({ file, line }) => keyOf(file, line)));
  const wasIdle = idleDefinitions(base, trail);
  const idle = new Set(
    head.definitions.filter(
      ({ file, line }) => !running.has(keyOf(file, line)) && !wasIdle.has(keyOf(file, line)),
    ),
  );
  const stillWritten = [
    ...takePairs(
      olds,
      idle,
      (old) => old.key,
      ({ name }) => name && nameKey(name),
    ),
    ...takePairs(
      olds,
      idle,
      (old) => old.body,
      ({ body }) => body,
    ),
  ];

  // A loop that lost one case and gained another keeps its line and its body, and has renamed nothing.
  const sameLine = new Set(kept.map(([, test]) => keyOf(test.file, test.line)));
  const renamed = [
    pair(
      (old) => old.body,
      (test) => (sameLine.has(keyOf(test.file, test.line)) ? undefined : test.body),
    ),
    pair(
      (old) => (old.kind === 'script' ? fileNow(old) : undefined),
      (test) => (test.kind === 'script' ? test.file : undefined),
    ),
    takeReworded(olds, news),
  ].flat();
  // A test that is named after its code gets a new name with every edit.
  const back = trail.reversed();
  const editedWithin = pair(
    (old) =>
      old.kind === 'code' && lineNow(old) !== undefined
        ? keyOf(fileNow(old), lineNow(old))
        : undefined,
    (test) => keyOf(test.file, test.line),
  );
  const edited = pair(
    (old) =>
      old.kind === 'code' && lineNow(old) === undefined
        ? keyOf(fileNow(old), trail.replacement(old.file ?? '', old.line ?? 0))
        : undefined,
    ({ file = '', line = 0 }) => {
      const [first] = back.replacement(file, line) ?? [];
      return first === undefined
        ? undefined
        : keyOf(file, trail.replacement(back.file(file) ?? '', first));
    },
  );

  for (const [old, test] of renamed)
    if (ran(test)) note(old, { fate: 'renamed', newName: test.name }, test);
  for (const [old, test] of [...kept, ...renamed, ...editedWithin, ...edited]) {
    const weaker = old.status === 'passed' && test.status === 'passed' && test.checks < old.checks;
    if (!ran(test)) note(old, { fate: 'skipped', reason: test.reason ?? '' }, test);
    else if (weaker)
      note(old, { fate: 'fewer-checks', before: old.checks, after: test.checks }, test);
  }
  const fateOf = fateInSource(head);
  for (const [old, definition] of stillWritten)
    note(old, fateOf(old, definition.file, definition), definition);
  // The runs of a loop share one definition, which only the first of them has taken.
  const definitionOf = new Map(
    stillWritten.map(([old, definition]) => [keyOf(old.file, old.line), definition]),
  );
  for (const old of olds) {
    const definition = definitionOf.get(keyOf(old.file, old.line));
    note(old, fateOf(old, definition?.file ?? fileNow(old), definition), definition);
  }
  return changes;
}

/** Where, in the head, the tests are that were written at the base and did not run there either. */
function idleDefinitions(base: Side, trail: Trail): Set<string> {
  const ran = new Set(base.tests.map(({ file, line }) => keyOf(file, line)));
  return new Set(
    base.definitions
      .filter(({ file, line }) => !ran.has(keyOf(file, line)))
      .map(({ file, line = 0 }) => keyOf(trail.file(file), trail.line(file, line))),
  );
}

/** What became of a test that has no result in the head. */
function fateInSource(
  head: Side,
): (old: Unit, file: string | undefined, definition?: Definition) => Fate {
  const fileSkips = new Map(
    head.tests
      .filter(({ kind, status }) => kind === 'outside' && status === 'skipped')
      .map((test) => [test.file, test]),
  );
  return (old, file, definition) => {
    const holders = head.groups.filter(({ name, dir, scripts }) =>
      definition
        ? name === definition.group
        : isWithin(file, dir) || (old.kind === 'script' && scripts.includes(file ?? '')),
    );
    const group = holders.every(({ skipped }) => skipped) ? holders[0] : undefined;
    const skip = group?.skipped;
    if (head.cutShort.some((path) => isWithin(file, path))) return { fate: 'unconfirmed' };
    if (
      group &&
      skip &&
      (definition || old.kind === 'script') &&
      (group.name !== old.group || skip.cause === 'slow')
    )
      return { fate: 'moved', group: group.name };
    if (skip && (definition || old.kind === 'script'))
      return { fate: 'skipped', reason: skip.reason.replaceAll('`', '') };
    const reason = fileSkips.get(file)?.reason;
    if (definition && reason !== undefined) return { fate: 'skipped', reason };
    return { fate: definition ? 'not-run' : 'gone' };
  };
}
