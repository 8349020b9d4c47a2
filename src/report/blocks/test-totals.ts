// The line of totals. Before its semicolon is all that changes the number of tests that ran.
import type { Parity } from '../../compare/parity.js';
import { isLost, type TestChange } from '../../compare/tests/fates.js';
import { sum } from '../../shared/collections.js';
import type { Side } from '../../shared/model.js';
import { number } from '../../shared/text/words.js';
import { countTests } from '../report.js';
import { countOf } from './test-changes.js';

type Term = [count: number, words: string];

function ranOn({ tests, groups }: Side): number {
  const { passed, failed } = countTests(tests, groups);
  return passed + failed;
}

/** An error outside any test counts as a failed test. */
const errorsOutside = ({ tests }: Side): number =>
  tests.filter(({ kind, status }) => kind === 'outside' && status !== 'skipped').length;

const rounds = (count: number, word: string): Term => [
  count,
  `${word} ${count === 1 ? 'round' : 'rounds'} of a loop`,
];

const listed = (terms: Term[]): string =>
  terms
    .filter(([count]) => count > 0)
    .map(([count, words]) => `${number(count)} ${words}`)
    .join(', ');

export function testTotals(base: Side, head: Side, parity: Parity): string {
  const { tests = [], newTests = [], rewrites = [], otherRuns } = parity;
  const withFate = (wanted: TestChange['fate']): number =>
    countOf(tests.filter(({ fate }) => fate === wanted));
  const gone = countOf(rewrites.flatMap((rewrite) => rewrite.gone));
  const outside = errorsOutside(head) - errorsOutside(base);
  const errors = Math.abs(outside) === 1 ? 'error' : 'errors';

  const more: Term[] = [
    [sum(newTests.map(({ runs }) => runs)), 'new'],
    [otherRuns?.derived ?? 0, 'made from old tests'],
    [otherRuns?.revived ?? 0, 'no longer skipped'],
    [otherRuns?.unknownAtBase ?? 0, 'without a result at the base'],
    rounds(otherRuns?.moreRounds ?? 0, 'more'),
    [outside, `more ${errors} outside a test`],
  ];
  const fewer: Term[] = [
    [countOf(tests.filter(isLost)) - gone, 'lost'],
    [gone, 'gone'],
    [withFate('removed'), 'removed with their code'],
    [withFate('taken-over'), 'now part of others'],
    [withFate('moved'), 'moved to a skipped group'],
    [withFate('unconfirmed'), 'without a result'],
    rounds(otherRuns?.fewerRounds ?? 0, 'fewer'),
    [-outside, `fewer ${errors} outside a test`],
  ];
  const same: Term[] = [
    [withFate('renamed'), 'renamed'],
    [withFate('fewer-checks'), 'with fewer checks'],
  ];
  const remarks = [listed([...more, ...fewer]), listed(same)].filter((text) => text !== '');
  const figures = `${number(ranOn(base))} → ${number(ranOn(head))}`;
  return remarks.length > 0 ? `${figures} (${remarks.join('; ')})` : figures;
}
