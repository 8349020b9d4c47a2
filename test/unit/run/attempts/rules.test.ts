// What runs, in which order, and which result stands.
import { expect, test } from 'vitest';
import { fileOf, type Moment, simulate, type World } from './simulation.js';

const ALONE = { base: 'none', comparesSuites: false } as const;
const PLAIN = { coverage: false, comparesSuites: false };
const FIRST = ['head covr first', 'base covr first'];

const b = (fails: (moment: Moment) => boolean) => (moment: Moment) =>
  moment.name === 'b' && fails(moment) && 'wrong';
const inHead = ({ version }: Moment) => version === 'head';
const isAlone = ({ before }: Moment) => before.length === 0;

/** The fate of the test in `b`: `passed`, `flaky`, `new`, `old` or `passed again`. */
function fateOfB({ report }: ReturnType<typeof simulate>) {
  const { status, origin, passedAgain, problems } = report.run.head.tests.find(
    ({ name }) => name === 'b',
  )!;
  if (passedAgain) return 'passed again';
  if (problems.some(({ isFlaky }) => isFlaky)) return 'flaky';
  return status === 'failed' ? origin : status;
}

test.each<[string, World, string[], string]>([
  ['a green run tests each side once', {}, FIRST, 'passed'],
  ['a green run with a cached base tests the head', { isCached: true }, [FIRST[0]], 'passed'],
  ['a green run without coverage leaves the base alone', PLAIN, ['head plain first'], 'passed'],
  [
    'a failure repeats only its file without covr',
    { behave: b(inHead) },
    [...FIRST, 'head plain without-covr b'],
    'new',
  ],
  [
    'the same failure on both sides is old',
    { behave: b(() => true) },
    [...FIRST, 'head plain without-covr b', 'base plain without-covr b'],
    'old',
  ],
  [
    'a failure that needs an earlier file stands',
    { ...ALONE, behave: b((moment) => !isAlone(moment)) },
    [FIRST[0], 'head plain without-covr b', 'head plain without-covr'],
    'new',
  ],
  [
    "a failure that comes back only with covr is covr's",
    { ...ALONE, behave: b(({ hasCovr }) => hasCovr) },
    [FIRST[0], 'head plain without-covr b', 'head plain without-covr', 'head covr with-covr-again'],
    'passed',
  ],
  [
    'a failure that does not come back stands',
    { ...ALONE, behave: b(({ time }) => time === 0) },
    [FIRST[0], 'head plain without-covr b', 'head plain without-covr', 'head covr with-covr-again'],
    'passed again',
  ],
  [
    'a test file that asks about covr runs again on both sides',
    { asking: [fileOf('b')], behave: b((moment) => inHead(moment) && !moment.hasCovr) },
    [...FIRST, 'head plain without-covr b', 'head plain without-covr', 'base plain without-covr b'],
    'new',
  ],
  [
    "the package's question about covr costs the base no run, if it changed nothing in the head",
    { asking: ['R/asks.R'] },
    [...FIRST, 'head plain without-covr'],
    'passed',
  ],
  [
    'but it does if the change touches the code that asks',
    { asking: ['R/other.R'] },
    [...FIRST, 'head plain without-covr', 'base plain without-covr'],
    'passed',
  ],
  [
    'or if a test of the head ends differently under covr',
    { asking: ['R/asks.R'], behave: ({ name, hasCovr }) => name === 'b' && hasCovr && 'skip' },
    [...FIRST, 'head plain without-covr', 'base plain without-covr'],
    'passed',
  ],
  [
    'a retry that passes alone must pass in order too',
    { ...ALONE, ...PLAIN, retries: 3, behave: b(({ time }) => time === 0) },
    ['head plain first', 'head plain retry b', 'head plain retry'],
    'flaky',
  ],
  [
    'a failure that needs an earlier file is not flaky',
    { ...ALONE, ...PLAIN, retries: 1, behave: b((moment) => !isAlone(moment)) },
    ['head plain first', 'head plain retry b', 'head plain retry'],
    'new',
  ],
  [
    'retries end',
    { ...ALONE, ...PLAIN, retries: 2, behave: b(() => true) },
    ['head plain first', 'head plain retry b', 'head plain retry b'],
    'new',
  ],
  [
    'the run without covr is one of the retries',
    { ...ALONE, retries: 2, behave: b(() => true) },
    [FIRST[0], 'head plain without-covr b', 'head plain retry b'],
    'new',
  ],
  [
    'a failure by chance at the base excuses no steady one',
    { coverage: false, retries: 1, behave: b((moment) => inHead(moment) || moment.time === 0) },
    [
      ...['head plain first', 'base plain first'],
      ...['head plain retry b', 'base plain retry b', 'base plain retry'],
    ],
    'new',
  ],
  [
    'a file that passes alone at the base proves a failure new',
    { ...PLAIN, behave: b(inHead) },
    ['head plain first', 'sample plain sample b'],
    'new',
  ],
  [
    'a file that fails alone at the base proves nothing',
    { ...PLAIN, behave: b((moment) => inHead(moment) || isAlone(moment)) },
    ['head plain first', 'sample plain sample b', 'sample plain head-order'],
    'new',
  ],
  [
    "without coverage a failure is old once the base has run in the head's order",
    { ...PLAIN, behave: b(() => true) },
    ['head plain first', 'sample plain sample b', 'sample plain head-order'],
    'old',
  ],
  [
    'a sample of every file is the order',
    { ...PLAIN, behave: () => 'wrong' },
    ['head plain first', 'sample plain sample a b c'],
    'old',
  ],
  [
    'a sample does not override the whole base that follows it',
    { isCached: true, behave: b((moment) => inHead(moment) || isAlone(moment)) },
    [FIRST[0], 'head plain without-covr b', 'sample plain sample b', 'base covr cache-outdated'],
    'new',
  ],
  [
    'a cached base that fails today is measured anew',
    { isCached: true, behave: b(({ version }) => version !== 'yesterday') },
    [
      ...[FIRST[0], 'head plain without-covr b', 'sample plain sample b'],
      ...['base covr cache-outdated', 'base plain without-covr b'],
    ],
    'old',
  ],
  [
    "a shard's base that was dealt other files runs the head's",
    { dealt: { head: ['a', 'b'], base: ['b'] }, behave: b((now) => inHead(now) || isAlone(now)) },
    [
      ...[...FIRST, 'head plain without-covr b', 'base plain without-covr b'],
      ...['sample plain sample b', 'sample plain head-order a b'],
    ],
    'new',
  ],
  [
    'a side that covr cannot build runs without it',
    { ...ALONE, cannotBuild: ({ build }) => build === 'covr' },
    [FIRST[0], 'head plain first'],
    'passed',
  ],
  [
    'a base that cannot be built excuses nothing',
    { behave: b(() => true), cannotBuild: ({ side }) => side === 'base' },
    [...FIRST, 'base plain first', 'head plain without-covr b'],
    'new',
  ],
])('%s', (_, world, steps, fate) => {
  const simulation = simulate(world);
  expect([simulation.steps, fateOfB(simulation)]).toEqual([steps, fate]);
});

test('the base is not tested if the head does not install', () => {
  const { steps, report } = simulate({ cannotBuild: ({ side }) => side === 'head' });
  expect([steps, report.status]).toEqual([[FIRST[0], 'head plain first'], 'failed']);
});

test.each<[string, Moment['version'][], string[], number]>([
  ['the change skips it', ['head'], ['sample plain sample b'], 1],
  ['a tool went away', ['head', 'base'], ['sample plain sample b', 'base covr cache-outdated'], 0],
  ['a tool came', ['yesterday'], ['sample plain sample b', 'base covr cache-outdated'], 0],
  ['it was always skipped', ['head', 'base', 'yesterday'], [], 0],
])('a skip beside a cached base: %s', (_, skipping, steps, lostTests) => {
  const { steps: made, report } = simulate({
    isCached: true,
    behave: ({ name, version }) => name === 'b' && skipping.includes(version) && 'skip',
  });
  expect([made.slice(1), report.lostTests]).toEqual([steps, lostTests]);
});

test('a flaky test has the checks and the lines of its passing try', () => {
  const failsAtFirst = (moment: Moment) => inHead(moment) && moment.time === 0;
  const { steps, report } = simulate({
    retries: 1,
    behave: b(failsAtFirst),
    lines: (moment) => (moment.name === 'b' && !failsAtFirst(moment) ? [1, 2] : [1]),
  });
  expect(steps.at(-1)).toBe('head covr lines-of-flaky');
  expect(report).toMatchObject({ flaky: 1, lostLines: 0, parity: { head: report.parity.base } });
  expect(report.run.head.tests.map(({ checks }) => checks)).toEqual([2, 2, 2]);
});

test.each<[string, (moment: Moment) => boolean, string[], number]>([
  ['never again', () => false, ['head covr chance a', 'base covr chance a'], 1],
  ['the second time', ({ time }) => time > 0, ['head covr chance a'], 0],
])('a lost line that an unchanged file runs %s', (_, runsInHead, steps, lostLines) => {
  const { steps: made, report } = simulate({
    lines: (moment) => (!inHead(moment) || runsInHead(moment) ? [1, 2] : [1]),
  });
  expect([made.slice(2), report.lostLines]).toEqual([steps, lostLines]);
});

test.each<[string, string, Moment['version'][], boolean]>([
  ['a new error', 'Error: no', ['head'], false],
  ['an error that the base has too', 'Error: no', ['head', 'base'], true],
  ['a failed check, after which its test goes on', 'not equal', ['head'], true],
])(
  'a lost line is tried for chance unless it is explained: %s',
  (_, message, versions, isTried) => {
    const { steps } = simulate({
      behave: ({ name, version }) => name === 'a' && versions.includes(version) && message,
      lines: (moment) => (inHead(moment) ? [1] : [1, 2]),
    });
    expect(steps.includes('head covr chance a')).toBe(isTried);
  },
);
