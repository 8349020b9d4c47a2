// Lines that are followed by their statements, and those that an error leaves in doubt.
import { expect, test } from 'vitest';
import { compare } from '../../../src/compare/parity.js';
import { summaryOf } from '../../../src/report/markdown.js';
import { judge } from '../../../src/report/report.js';
import type { Change, RanBy, Side, Statement } from '../../../src/shared/model.js';
import { aRun, aSide, failing, listing } from '../../support/runs.js';
import { FILE, fn, sideOf, that } from './written-sides.js';

/** For each function, a letter for each line. A capital ran. */
function built(functions: Record<string, string>): Side {
  let line = 0;
  const routines = Object.entries(functions).map(([name, letters]) => ({
    name,
    statements: [...letters].map((letter): Statement => {
      return [letter.toLowerCase(), [++line], Number(letter < 'a'), true];
    }),
  }));
  const rows = routines.flatMap(({ name, statements }) =>
    statements.map(([, [first], hits]): [number, string, number] => [first, name, hits ?? 0]),
  );
  const file = 'R/a.R';
  return aSide({ coverage: [{ file, rows }], code: [{ file, routines, mayExclude: false }] });
}

test.each<[string, Record<string, string>, Record<string, string>]>([
  ['becomes a generic', { f: 'ABC' }, { f: 'U', 'f.default': 'ABc' }],
  ['becomes a generic, and is edited', { f: 'ABC' }, { f: 'U', 'f.default': 'XBc' }],
  ['stops being a generic', { f: 'U', 'f.default': 'ABC' }, { f: 'ABc' }],
])('a function that %s keeps its lines', (_, before, after) => {
  const { lines } = compare(aRun({ base: built(before), head: built(after), changes: [] }));
  expect(lines?.lost.map(({ count }) => count)).toEqual([1]);
});

test.each([
  ['Ab', true],
  ['aB', false],
])('a percentage that moves from Ab to %s is layout: %s', (after, isLayout) => {
  const head = { ...built({ f: after }), coverage: [listing('++-')] };
  const summary = summaryOf(judge(aRun({ base: built({ f: 'Ab' }), head, changes: [] })));
  expect(/only the layout changed/i.test(summary)).toBe(isLayout);
});

const EDITED: Change[] = [{ from: FILE, to: FILE, hunks: [] }];
const OTHER = 'tests/unit/test-b.R';

test.each<[string, string, string, string, Change[], string]>([
  ['another file ran it', OTHER, 'f(1)', 'Error: x', [], 'lost'],
  ['that file ran it', FILE, 'g(1)', 'Error: x', [], 'unconfirmed'],
  ['that file is edited, and leads to it', OTHER, 'h(1)', 'Error: x', EDITED, 'unconfirmed'],
  ['that file is edited, and does not lead to it', OTHER, 'g(1)', 'Error: x', EDITED, 'lost'],
  ['the error is a crash', OTHER, 'g(1)', 'R crashed', [], 'unconfirmed'],
])('with an error on both sides, if %s', (_, ranIn, call, message, changes, expected) => {
  const stopped = (marks: string, ranBy: RanBy[]): Side => ({
    ...sideOf([fn('f'), fn('g'), fn('h', 'x', { uses: ['f'] })], [that('a', call)]),
    tests: [{ ...failing('a.R', message, 1, FILE), kind: 'outside' }],
    coverage: [{ ...listing(marks), ranBy }],
    cutShort: [FILE],
  });
  const run = aRun({ base: stopped('f+', [[ranIn, [2]]]), head: stopped('f-', []), changes });
  expect(compare(run).lines).toMatchObject({
    lost: [],
    unconfirmed: [],
    [expected]: [{ line: 2 }],
  });
});
