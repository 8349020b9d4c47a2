// Each proof that a test is still there, or went with its code, beside its nearest miss.
import { expect, test } from 'vitest';
import { LineMap } from '../../../src/compare/line-map.js';
import { pairTests } from '../../../src/compare/tests/matching.js';
import { compareTests } from '../../../src/compare/tests/tests.js';
import type { PackageName, Side } from '../../../src/shared/model.js';
import { fn, sideOf, that, withoutNewFacts, type Written } from './written-sides.js';

const fates = (base: Side, head: Side) =>
  compareTests(base, head, new LineMap([])).tests.map((change) =>
    change.fate === 'fewer-checks' ? `${change.before} to ${change.after}` : change.fate,
  );

const NAMES = [fn('f', 'x a b'), fn('g')];
const checks = (...inputs: number[]) => inputs.map((input) => `f(${input}) == ${input}0`);
const ONE_CALL = ['f(1) == 1', 'f(1) == 2', 'f(1) == 3', 'f(1) == 4'];

test.each<[string, Written[], Written[], string[]]>([
  [
    'a figure is updated',
    [that('up to 100', 'f(100)')],
    [that('up to 200', 'f(200)')],
    ['renamed'],
  ],
  [
    'all of a result is checked, and not a part',
    [that('a', '$(f(1), "n")')],
    [that('b', 'f(1)')],
    ['renamed'],
  ],
  [
    'another part of a result is checked',
    [that('a', '$(f(1), "n")')],
    [that('b', '$(f(1), "m")')],
    ['gone'],
  ],
  [
    'a figure in the name of a function is updated',
    [that('test.100', 'f(100)')],
    [that('test.200', 'f(200)')],
    ['renamed'],
  ],
  ['another case is tried', [that('large', 'f(100)')], [that('small', 'f(1)')], ['gone']],
  [
    'another input is tried',
    [that('refuses NA', 'f(NA)')],
    [that('refuses NULL', 'f(NULL)')],
    ['gone'],
  ],
  [
    'another argument is tried',
    [that('a works', 'f(1, a=2)')],
    [that('b works', 'f(1, b=2)')],
    ['gone'],
  ],
  [
    'one of many calls changes',
    [that('old', ...checks(1, 2, 3, 4))],
    [that('new', ...checks(1, 2, 3, 5))],
    ['renamed'],
  ],
  [
    'two are like one',
    [that('at 1', 'f(1)'), that('at 2', 'f(2)')],
    [that('at 3', 'f(3)')],
    ['renamed', 'gone'],
  ],
  [
    'the description goes to another function',
    [that('checks input', 'f(1)')],
    [that('checks input', 'g(1)')],
    ['gone'],
  ],
  [
    'the description stays with its function',
    [that('checks input', 'f(1)')],
    [that('checks input', 'g(f(7))')],
    [],
  ],
  ['it no longer calls the package', [that('works', 'f(1)')], [that('works', 'TRUE')], ['gone']],
  [
    'two are merged',
    [that('a', 'f(1)'), that('b', 'f(2)')],
    [that('c', 'f(1)', 'f(2)')],
    ['taken-over', 'taken-over'],
  ],
  [
    'two of one call are merged',
    [that('a', 'f(1) == 1'), that('b', 'f(1) == 2')],
    [that('c', 'f(1) == 1', 'f(1) == 2')],
    ['taken-over', 'taken-over'],
  ],
  [
    'half of its calls stay',
    [that('a', ...checks(1, 2, 3, 4))],
    [that('b', ...checks(1, 2))],
    ['gone'],
  ],
  [
    'a neighbour gains its call',
    [that('a', 'f(1)'), that('b', 'g(1)')],
    [that('b', 'g(1)', 'f(1)')],
    ['taken-over'],
  ],
  [
    'a neighbour had its call',
    [that('a', 'f(1) == 1'), that('b', 'f(1)')],
    [that('b', 'f(1)', 'g(1)')],
    ['gone'],
  ],
  [
    'a renamed neighbour had its call',
    [that('b', 'f(1)'), that('a', 'f(1) == 1')],
    [that('c', 'f(1)', 'g(1)')],
    ['gone', 'renamed'],
  ],
  [
    'only library() is left of it',
    [that('a', 'library(f)')],
    [that('b', 'library(f)', 'g(1)', 'g(2)')],
    ['gone'],
  ],
  [
    'its successor is skipped',
    [that('a', 'f(1)')],
    [{ ...that('b', 'f(1)', 'g(1)'), status: 'skipped' }],
    ['skipped'],
  ],
  ['it is renamed and cut', [that('a', ...ONE_CALL)], [that('b', 'f(1)')], ['renamed', '4 to 1']],
  [
    'it is split',
    [that('a', ...checks(1, 2, 3))],
    [that('a', ...checks(1)), that('b', ...checks(2, 3))],
    [],
  ],
  [
    'it is split and cut',
    [that('a', ...checks(1, 2, 3))],
    [that('a', ...checks(1)), that('b', ...checks(2))],
    ['3 to 2'],
  ],
  [
    'two are merged and cut',
    [that('a', ...ONE_CALL), that('b', 'g(1)')],
    [that('c', 'f(1)', 'g(1)')],
    ['taken-over', 'taken-over', '5 to 2'],
  ],
])('with the same package, %s', (_, before, after, expected) => {
  expect(fates(sideOf(NAMES, before), sideOf(NAMES, after))).toEqual(expected);
});

const FLAG = that('drops NA', 'f(1, flag=TRUE)');
const WITH_FLAG = [fn('f', 'x n flag')];
const SHAPES = [fn('area'), fn('area.round'), fn('disc', 'x', { classes: ['round'] }), fn('box')];
const WITHOUT_METHOD = SHAPES.filter(([name]) => name !== 'area.round');
const DATA: PackageName = ['marks', 'marks', { isData: true }];
const STEPS = { statements: ['a', 'b', 'c'] };

test.each<[string, PackageName[], PackageName[], Written, string]>([
  ['its function is gone', NAMES, [fn('g')], that('a', 'f(1)'), 'removed'],
  ['it compared a function that is gone', NAMES, [fn('g')], that('a', 'f(1) == g(1)'), 'removed'],
  ['what made its input is gone', NAMES, [fn('g')], that('a', 'g(f(1))'), 'gone'],
  ['it is named after an inner function', NAMES, [fn('g')], that('f works', 'g(f(1))'), 'removed'],
  ['one of its two functions is gone', NAMES, [fn('g')], that('f and g', 'f(1)', 'g(1)'), 'gone'],
  [
    'its function is renamed and edited',
    [fn('f', 'x', STEPS)],
    [fn('h', 'x', { statements: ['a', 'b', 'd'] })],
    that('a', 'f(1)'),
    'gone',
  ],
  ['its argument is gone', WITH_FLAG, [fn('f', 'x n')], FLAG, 'removed'],
  ['its unnamed argument is gone', WITH_FLAG, [fn('f', 'x')], that('a', 'f(1, 2)'), 'removed'],
  ['another argument is gone', WITH_FLAG, [fn('f', 'x flag')], FLAG, 'gone'],
  ['its argument is renamed', WITH_FLAG, [fn('f', 'x n na_rm')], FLAG, 'gone'],
  [
    'its argument may be handed on',
    [fn('f', 'x flag ...')],
    [fn('f', 'x ...', { passesDots: true })],
    FLAG,
    'gone',
  ],
  [
    'only one of its calls had the argument',
    WITH_FLAG,
    [fn('f', 'x n')],
    that('adds', 'f(1)', ...FLAG.lines),
    'gone',
  ],
  [
    'it is named after the argument',
    WITH_FLAG,
    [fn('f', 'x n')],
    that('flag works', 'f(1)', ...FLAG.lines),
    'removed',
  ],
  ['its method is gone', SHAPES, WITHOUT_METHOD, that('a', 'area(disc(1))'), 'removed'],
  ['another method is gone', SHAPES, WITHOUT_METHOD, that('a', 'area(box(1))'), 'gone'],
  [
    'its generic took in the method',
    SHAPES,
    [fn('area', 'x', STEPS), ...WITHOUT_METHOD.slice(1)],
    that('a', 'area(disc(1))'),
    'gone',
  ],
  ['its data set is gone', [DATA], [], that('a', 'length(marks)'), 'removed'],
  ['a data set that was its input is gone', [DATA, ...NAMES], NAMES, that('a', 'f(marks)'), 'gone'],
])('a test is deleted, and %s', (_, before, after, written, expected) => {
  expect(fates(sideOf(before, [written]), sideOf(after, []))).toEqual([expected]);
});

test.each<[string, PackageName[], PackageName[], Written, Written[], string]>([
  [
    'a renamed argument',
    WITH_FLAG,
    [fn('f', 'x n na_rm')],
    that('flag works', 'f(1, flag=TRUE)'),
    [that('na_rm works', 'f(1, na_rm=TRUE)')],
    'renamed',
  ],
  [
    'a deprecated name',
    [fn('f')],
    [fn('f', 'x', { isAlias: true, uses: ['g'] }), fn('g')],
    that('f works', 'f(1)'),
    [that('g works', 'g(1)')],
    'renamed',
  ],
  ['a deleted argument', WITH_FLAG, [fn('f', 'x n')], FLAG, [], 'removed'],
])(
  '%s loses nothing, with a base of this release or the last',
  (_, before, after, old, now, expected) => {
    const base = sideOf(before, [old]);
    const head = sideOf(after, now);
    expect([fates(base, head), fates(withoutNewFacts(base), head)]).toEqual([
      [expected],
      [expected],
    ]);
  },
);

test('pairs are sure ones, though the base ran only one file', () => {
  const elsewhere = { ...that('at 2', 'f(2)'), file: 'tests/unit/test-b.R' };
  const base = sideOf(NAMES, [
    that('at 1', 'f(1)'),
    that('a', 'g(1)'),
    that('b', 'g(2)'),
    elsewhere,
  ]);
  const head = sideOf(NAMES, [that('c', 'g(1)'), that('d', 'g(2)', 'f(8)', 'f(9)'), elsewhere]);
  const pairs = pairTests({ ...base, tests: base.tests.slice(0, 3) }, head, new LineMap([]));
  expect(pairs.map(({ old, now }) => [old.name, now.name])).toEqual([['a', 'c']]);
});

test('a call that now only makes the input of another is not checked any more', () => {
  const head = sideOf(NAMES, [that('g gives text', 'g(f(1)) == "a"')]);
  head.definitions[0].inputCalls = ['f(1)'];
  expect(fates(sideOf(NAMES, [that('f doubles', 'f(1) == 2')]), head)).toEqual(['gone']);
});

test('a short function that is renamed and edited has not taken its tests with it', () => {
  const base = sideOf([fn('avg')], [that('works', 'avg(1)'), that('drops NA', 'avg(NA)')]);
  const head = sideOf([fn('average', 'x trim')], [that('works', 'average(1)')]);
  expect(fates(base, head)).toEqual(['gone']);
});

test('a deleted function in the description does not excuse the checks of another', () => {
  const base = sideOf(NAMES, [that('g is applied', 'g(1) == 1', 'f(1) == 2')]);
  expect(fates(base, sideOf([NAMES[0]], []))).toEqual(['gone']);
});
