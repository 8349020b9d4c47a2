// What the report says about the tests that a change lost, moved or added.
import { groupsOf, keyOf, type NonEmpty, sum, unique } from '../../collections.js';
import type { Parity } from '../../parity/parity.js';
import type { TestChange } from '../../parity/tests/tests.js';
import type { WrittenTest } from '../../parity/tests/written-tests.js';
import { number, plural, shorten, someOf } from '../../text/words.js';
import { type Block, type Detail, type Inline, joined, limited } from '../document.js';
import type { Counts } from '../report.js';

const LONGEST_NAME = 200;
const MOST_LISTED_ALONE = 3;
const MOST_NAMES = 200;

const COUNTED_FATES = [
  { fates: ['gone', 'skipped', 'not-run'], words: 'lost' },
  { fates: ['removed'], words: 'removed with code' },
  { fates: ['taken-over'], words: 'now part of others' },
  { fates: ['renamed'], words: 'renamed' },
  { fates: ['moved'], words: 'moved to a skipped group' },
  { fates: ['unconfirmed'], words: 'without a result' },
  { fates: ['fewer-checks'], words: 'with fewer checks' },
];

export const countOf = (changes: TestChange[]): number => sum(changes.map(({ count }) => count));

export const quoted = (name: string): string => `“${shorten(name, LONGEST_NAME)}”`;

const nameWithCount = (name: string, count: number): string =>
  count > 1 ? `${quoted(name)} ×${number(count)}` : quoted(name);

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
      const functions = change.functions.slice(0, 3).map((name) => ({ code: `${name}()` }));
      return [`${say('was', 'were')} removed with `, ...joined(functions)];
    }
    case 'renamed':
      return [`is now ${quoted(change.newName)}`];
    case 'taken-over':
      return [`${say('has its', 'have their')} calls in ${quoted(change.newName)} now`];
    case 'moved':
      return ['moved to ', { code: change.group }, ', which was skipped'];
    case 'fewer-checks':
      return [`makes ${plural(change.after, 'check')}, down from ${number(change.before)}`];
  }
}

/** Tests with the same key have one cause. */
function causeOf(change: TestChange): unknown {
  if (change.fate === 'renamed' || change.fate === 'fewer-checks') return change;
  const isOfFile = ['gone', 'not-run', 'deleted-while-skipped'].includes(change.fate);
  return keyOf(fateText(change, true), isOfFile && change.was.file);
}

function placeOf({ now, was }: TestChange): Inline[] {
  const place = now ?? was;
  return place.file ? [' (', { place, show: 'all', atBase: !now }, ')'] : [];
}

function itemsOf(same: NonEmpty<TestChange>, detail: Detail): Inline[][] {
  const nameOf = ({ name, count }: TestChange): string => nameWithCount(name, count);
  if (same.length <= MOST_LISTED_ALONE) {
    return same.map((change) => [
      `${nameOf(change)} `,
      ...fateText(change, false),
      ...placeOf(change),
    ]);
  }
  const [first] = same;
  const files = unique(same.map(({ was }) => was.file));
  const inFiles = files.length > 1 ? ` in ${plural(files.length, 'file')}` : '';
  const names = someOf(same.map(nameOf), Math.min(Math.max(detail.items, 1), MOST_NAMES));
  const count = plural(countOf(same), 'test');
  return [
    [`${count}${inFiles} `, ...fateText(first, true), ...placeOf(first), `. They are ${names}.`],
  ];
}

function titledList(items: Inline[][], title: string, detail: Detail): Block[] {
  return limited(items, detail, (list) => [{ paragraph: [{ strong: title }] }, { list }]);
}

export function testList(changes: TestChange[], title: string, detail: Detail): Block[] {
  const items = groupsOf(changes, causeOf).flatMap((same) => itemsOf(same, detail));
  return titledList(items, title, detail);
}

export function newTestList(tests: WrittenTest[], detail: Detail): Block[] {
  const items = tests.map(({ name, runs, file, line }): Inline[] => {
    const text = nameWithCount(name, runs);
    return file ? [text, ' (', { place: { file, line }, show: 'all' }, ')'] : [text];
  });
  return titledList(items, 'New tests', detail);
}

export function testFigures(
  before: Counts,
  now: Counts,
  { tests: changes = [], newTests: added = [], derivedTests = 0 }: Parity,
): string {
  const ran = ({ passed, failed }: Counts): string => number(passed + failed);
  const remarks: string[] = [];
  if (added.length > 0) remarks.push(`${number(sum(added.map(({ runs }) => runs)))} new`);
  if (derivedTests > 0) remarks.push(`${number(derivedTests)} made from others`);
  for (const { fates, words } of COUNTED_FATES) {
    const count = countOf(changes.filter(({ fate }) => fates.includes(fate)));
    if (count > 0) remarks.push(`${number(count)} ${words}`);
  }
  const figures = `${ran(before)} → ${ran(now)}`;
  return remarks.length > 0 ? `${figures} (${remarks.join(', ')})` : figures;
}
