import { expect, test } from 'vitest';
import { unrunTests } from '../../../src/compare/changed-tests.js';
import { mergeCrossings } from '../../../src/compare/merge-sides.js';
import type { Side } from '../../../src/shared/model.js';
import { FILE, sideOf, that } from './written-sides.js';

const base = sideOf([], [that('old', 'a')]);
const head = sideOf([], [that('old', 'a'), that('new', 'b')]);
const withoutNew = { ...head, tests: head.tests.slice(0, 1) };
const slow = { cause: 'slow', reason: 'it is slow', remedy: 'Add the label.' } as const;

test.each<[string, Side, string?]>([
  ['runs', head],
  [
    'skips',
    { ...head, tests: [{ ...head.tests[1], status: 'skipped', reason: 'On CRAN' }] },
    'NOT_CRAN=true',
  ],
  [
    'is in a skipped group',
    { ...head, tests: [], groups: [{ ...head.groups[0], skipped: slow }] },
    'Add the label.',
  ],
  ['is after an error', { ...withoutNew, cutShort: [FILE] }, 'Fix'],
  ['is left out by the filter', withoutNew],
])('a new test that %s', (_, side, remedy) => {
  const expected = remedy ? [{ name: 'new', remedy: expect.stringContaining(remedy) }] : [];
  expect(unrunTests(base, side, [])).toMatchObject(expected);
});

test("shards' crossed tests add up, and give no count if one shard has none", () => {
  const ofShard = (name: string) => ({ newTests: [{ name, file: FILE }], oldTests: [], notes: [] });
  expect(mergeCrossings([ofShard('a'), ofShard('b')], 'shares')?.newTests).toHaveLength(2);
  expect(mergeCrossings([ofShard('a'), ofShard('a')], 'repeats')?.newTests).toHaveLength(1);
  expect(mergeCrossings([ofShard('a'), undefined], 'shares')?.newTests).toBeUndefined();
});
