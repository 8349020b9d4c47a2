// What the report says about the tests that a change lost, moved or added.
import { type FewerChecks, isLost, type TestChange } from '../../compare/tests/fates.js';
import { withoutFile } from '../../compare/tests/modules.js';
import type { GoneCode } from '../../compare/tests/removed.js';
import type { WrittenTest } from '../../compare/tests/written-tests.js';
import { groupsOf, keyOf, type NonEmpty, sum, unique } from '../../shared/collections.js';
import { number, plural, shorten, someOf } from '../../shared/text/words.js';
import { type Block, type Detail, type Inline, joined, limited } from '../document.js';

const LONGEST_NAME = 200;
const MOST_NAMED = 3;

export const countOf = (changes: TestChange[]): number => sum(changes.map(({ count }) => count));

export const quoted = (name: string): string => `“${shorten(name, LONGEST_NAME)}”`;

const nameWithCount = (name: string, count: number): string =>
  count > 1 ? `${quoted(name)} ×${number(count)}` : quoted(name);

function goneText({ argument, isData, ...code }: GoneCode): Inline {
  const name = withoutFile(code.name);
  if (isData) return { code: name };
  // R calls an argument that has no name by its position.
  return { code: argument === undefined ? `${name}()` : `${name}(${argument} =)` };
}

function cutText({ before, after, newName, merged }: FewerChecks): string {
  const counts = `${plural(after, 'check')}, down from ${number(before)}`;
  if (newName === undefined) return `makes ${counts}`;
  if (merged === 0) return `is now ${quoted(newName)}, with ${counts}`;
  return `and ${plural(merged, 'other')} are now in ${quoted(newName)}, with ${counts}`;
}

function fateText(change: TestChange, isPlural: boolean): Inline[] {
  const say = (one: string, several: string): string => (isPlural ? several : one);
  const is = say('is', 'are');
  switch (change.fate) {
    case 'gone':
      return [`${is} gone`];
    case 'not-run':
      return [`${is} still written, but no longer ${say('runs', 'run')}`];
    case 'skipped':
      return [`${is} now skipped: ${shorten(change.reason, LONGEST_NAME)}`];
    case 'unconfirmed':
      return [`${say('has', 'have')} no result, as the run ended early`];
    case 'deleted-while-skipped':
      return [`${say('was', 'were')} skipped, and ${is} now gone`];
    case 'removed': {
      const code = change.code.slice(0, MOST_NAMED).map(goneText);
      return [`${say('was', 'were')} removed with `, ...joined(code)];
    }
    case 'renamed':
      return [`is now ${quoted(change.newName)}`];
    case 'taken-over':
      return [`${is} now part of ${quoted(change.newName)}`];
    case 'moved':
      return ['moved to ', { code: change.group }, ', which was skipped'];
    case 'fewer-checks':
      return [cutText(change)];
  }
}

/** Tests with the same key have one cause. */
function causeOf(change: TestChange): unknown {
  if (change.fate === 'fewer-checks') return keyOf(change.fate, change.now?.file);
  const isOfFile = change.fate === 'gone' || change.fate === 'not-run';
  return keyOf(fateText(change, true), isOfFile && change.was.file);
}

function placeOf({ now, was }: TestChange): Inline[] {
  const place = now ?? was;
  return place.file ? [' (', { place, show: 'all', atBase: !now }, ')'] : [];
}

const nameOf = ({ name, count }: TestChange): string => nameWithCount(name, count);

function wouldPassText({ wouldPass }: TestChange): Inline[] {
  if (wouldPass === undefined) return [];
  return [wouldPass ? '. The test would still pass.' : '. The test would fail now.'];
}

export const itemOf = (change: TestChange): Inline[] => [
  `${nameOf(change)} `,
  ...fateText(change, false),
  ...placeOf(change),
  ...wouldPassText(change),
];

function sharedFate(same: NonEmpty<TestChange>): Inline[] {
  const cuts = same.filter((change) => change.fate === 'fewer-checks');
  if (cuts.length === 0) return fateText(same[0], true);
  const before = sum(cuts.map((cut) => cut.before));
  const after = sum(cuts.map((cut) => cut.after));
  return [`make ${plural(after, 'check')}, down from ${number(before)}`];
}

function itemsOf(same: NonEmpty<TestChange>): Inline[][] {
  if (same.length <= MOST_NAMED) return same.map(itemOf);
  const files = unique(same.map(({ was }) => was.file));
  const inFiles = files.length > 1 ? ` in ${plural(files.length, 'file')}` : '';
  const names = someOf(same.map(nameOf), MOST_NAMED);
  const merged = sum(same.map((change) => (change.fate === 'fewer-checks' ? change.merged : 0)));
  const count = plural(countOf(same) + merged, 'test');
  return [
    [`${count}${inFiles} `, ...sharedFate(same), ...placeOf(same[0]), `. They are ${names}.`],
  ];
}

export function titledList(items: Inline[][], title: string, detail: Detail): Block[] {
  return limited(items, detail, (list) => [{ paragraph: [{ strong: title }] }, { list }]);
}

/** One item for each cause, with a few of its tests. */
export function testList(changes: TestChange[], title: string, detail: Detail): Block[] {
  return titledList(groupsOf(changes, causeOf).flatMap(itemsOf), title, detail);
}

/** The tests of those items of `testList` that do not name them all. */
export const abridged = (changes: TestChange[]): TestChange[] =>
  groupsOf(changes, causeOf)
    .filter(({ length }) => length > MOST_NAMED)
    .flat();

/** One item for each test. The cause of a loss has been said, and is not repeated. */
export function fullTestList(changes: TestChange[], title: string, detail: Detail): Block[] {
  const items = changes.map((change) =>
    isLost(change)
      ? [nameOf(change), ...placeOf(change), ...wouldPassText(change)]
      : itemOf(change),
  );
  return titledList(items, title, detail);
}

export function newTestItem({ name, runs, file, line }: WrittenTest): Inline[] {
  const text = nameWithCount(name, runs);
  return file ? [text, ' (', { place: { file, line }, show: 'all' }, ')'] : [text];
}

export const newTestList = (tests: WrittenTest[], title: string, detail: Detail): Block[] =>
  titledList(tests.map(newTestItem), title, detail);
