// What stands open, and what is folded, when tests change.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { summaryOf } from '../../../src/report/markdown.js';
import { judge } from '../../../src/report/report.js';
import type { Run, Side } from '../../../src/shared/model.js';
import { aRun, aSide, failing, listing } from '../../support/runs.js';
import { fn, sideOf, that, type Written } from '../compare/written-sides.js';

const side = (...tests: Written[]): Side => sideOf([fn('f'), fn('g')], tests);

function shown(base: Side, head: Side, fields: Partial<Run> = {}) {
  const summary = summaryOf(judge(aRun({ base, head, changes: [], ...fields })));
  const [open = '', ...folds] = summary.split('<details>');
  return { open, folded: folds.join('') };
}

const OLD = ['a', 'b', 'c', 'd', 'e'].map((name) => that(`old ${name}`, `f("${name}")`, 'f(0)'));

test('a rewritten file is one line, with its names folded', () => {
  const { open, folded } = shown(side(...OLD), side(that('fresh', 'g(1)')));
  expect(open).toContain('5 tests gone, 1 new');
  expect(open).toContain(
    'was rewritten: 5 tests with 10 checks are gone, and 1 test with 1 check is new.',
  );
  expect(open).not.toMatch(/lost|old a/);
  expect(folded).toMatch(/added tests in test-a.R[^]*old e[^]*fresh/);
});

test('a file that gained only checks is rewritten too', () => {
  const { open } = shown(side(OLD[0], that('stays', 'g(1)')), side(that('stays', 'g(1)', 'g(2)')));
  expect(open).toContain('1 test with 2 checks is gone, and the remaining tests gained 1 check.');
});

test('an item names three tests, and the rest are folded', () => {
  const { open, folded } = shown(side(...OLD), side());
  expect(open).toContain('5 tests lost');
  expect(open.match(/“old/g)).toHaveLength(3);
  expect(folded.match(/“old/g)).toHaveLength(5);
});

test.each([
  [2, 'open'],
  [3, 'folded'],
] as const)('a cut from 4 checks to %i is %s', (checks, where) => {
  const calls = ['f(1)', 'f(2)', 'f(3)', 'f(4)'];
  const text = shown(side(that('a', ...calls)), side(that('a', ...calls.slice(0, checks))));
  expect(text[where]).toContain(`makes ${checks} checks, down from 4`);
});

test.each([
  ['a loop becomes one comparison', 'for (i in 1:20) f(i)', 'sapply(1:20, f)', 'folded'],
  ['a loop becomes vapply()', 'for (i in 1:20) f(i)', 'vapply(1:20, function(j) f(j))', 'folded'],
  ['only a variable goes', 'for (i in all) y <- f(i)', 'for (i in all) f(i)', 'folded'],
  ['a loop gets shorter', 'for (i in 1:20) f(i)', 'for (i in 1:2) f(i)', 'open'],
  ['only its data changes', 'for (i in cases) f(i)', 'for (i in cases) f(i)', 'folded'],
] as const)('fewer checks, when %s', (_, before, after, where) => {
  const text = shown(
    side({ ...that('a', before), checks: 20 }),
    side({ ...that('a', after), checks: 2 }),
  );
  expect(text[where]).toContain('makes 2 checks, down from 20');
});

test('the totals add up', () => {
  const written = fc.record({
    name: fc.constantFrom('a', 'b', 'c', 'd'),
    line: fc.constantFrom(1, 11, 21),
    lines: fc.subarray(['f(1)', 'f(2)', 'g(1)'], { minLength: 1 }),
    status: fc.constantFrom('passed' as const, 'skipped' as const, 'failed' as const),
    kind: fc.constantFrom('named' as const, 'named' as const, 'code' as const, 'outside' as const),
  });
  const tests = fc.array(written, { maxLength: 8 });
  const addsUp = fc.property(tests, tests, (before, after) => {
    const { open } = shown(side(...before), side(...after));
    const [, from, to, terms = ''] = /Tests:\*\* (\d+) → (\d+)(?: \(([^;)]*))?/.exec(open) ?? [];
    let total = Number(from);
    for (const term of terms.split(', ').filter((text) => !/^$|renamed|checks/.test(text))) {
      total += parseInt(term) * (/new|made from|no longer|more/.test(term) ? 1 : -1);
    }
    expect(total, open).toBe(Number(to));
  });
  fc.assert(addsUp, { numRuns: 500 });
});

test.each([
  ['the same', 'folded'],
  ['another', 'open'],
] as const)('advice on a snapshot that differs in %s way at the base is %s', (sign, where) => {
  const withSign = (own: string): Side => {
    const failed = failing('prints', 'Snapshot of code has changed');
    const problems = failed.problems.map((problem) => ({ ...problem, sign: own }));
    return aSide({ tests: [{ ...failed, problems }], coverage: [listing('f+')] });
  };
  const changes = [{ to: 'NEWS.md', hunks: [] }];
  const fields = { hasSnapshotPatch: true, retries: 0, changes };
  const text = shown(withSign('the same'), withSign(sign), fields);
  expect(text[where]).toContain('git apply');
  expect((text.open + text.folded).match(/git apply/g)).toHaveLength(1);
  expect([text.open, text.folded].map((part) => part.includes('too low'))).toEqual([false, true]);
});
