// Which failures `fail-on: new-failures` lets pass.
import { expect, test } from 'vitest';
import { mergeResults } from '../../../src/read/merge.js';
import { summaryOf } from '../../../src/report/markdown.js';
import { judge } from '../../../src/report/report.js';
import type { Run, Test } from '../../../src/shared/model.js';
import { aRun, aSide, aTest, failing } from '../../support/runs.js';

const A = 'tests/unit/a.R';
const B = 'tests/unit/b.R';

function fails(name: string, message: string, file = A, fields: Partial<Test> = {}): Test {
  const test = failing(name, message, 5, file);
  return { ...test, problems: [{ ...test.problems[0], sign: `check.${message}` }], ...fields };
}

const sideWith = (tests: Test[], body = 'same') =>
  aSide({
    tests,
    definitions: tests.map(({ group, name, file = '', line }) => {
      return { group, name, file, line, body: line === 5 ? body : name };
    }),
  });

function judged(base: Test[], head: Test[], fields: Partial<Run> = {}) {
  const gates = { failOn: ['new-failures' as const] };
  const sides = { base: sideWith(base), head: sideWith(head) };
  return judge(aRun({ ...sides, changes: [], retries: 0, gates, ...fields }));
}

test.each<[string, Test[], Test[], number]>([
  ['is the same', [fails('a', 'no')], [fails('a', 'no')], 0],
  ['is renamed', [fails('a', 'no')], [fails('b', 'no')], 0],
  ['has moved', [fails('a', 'no')], [fails('a', 'no', B)], 0],
  ['has another message', [fails('a', 'no')], [fails('a', 'never')], 1],
  ['was chance at the base', [fails('a', 'no', A, { passedAgain: true })], [fails('a', 'no')], 1],
  ['comes twice now', [fails('a', 'no')], [fails('a', 'no'), fails('a', 'no')], 1],
  [
    'is that of a namesake in another file',
    [fails('a', 'no'), aTest('a', { file: B, line: 5 })],
    [aTest('a', { line: 5 }), fails('a', 'no', B)],
    1,
  ],
])('a failure that %s', (_, base, head, newFailures) => {
  expect(judged(base, head).newFailures).toBe(newFailures);
});

test('another test with the same check and message is not the old one', () => {
  const head = sideWith([fails('b', 'no')], 'other');
  expect(judged([fails('a', 'no')], [], { head }).newFailures).toBe(1);
});

test('a check that fails in another way shows both messages', () => {
  const summary = summaryOf(judged([fails('a', 'was one')], [fails('a', 'is two')]));
  expect(summary).toMatch(/is two[^]*failed differently at the base[^]*was one/);
});

test('an unfaithful base excuses nothing, checks no gate, and is named', () => {
  const baseUnfaithful = ['drops `withr` from DESCRIPTION'];
  const gates = { failOn: ['new-failures' as const, 'lost-tests' as const] };
  const report = judged([fails('a', 'no')], [fails('a', 'no')], { baseUnfaithful, gates });
  expect(report).toMatchObject({ newFailures: 1, alerts: [expect.stringContaining('lost-tests')] });
  expect(summaryOf(report)).toContain('withr');
});

test('a cancelled run calls no failure new or old', () => {
  const { newFailures, run } = judged([], [fails('a', 'no')], { wasCancelled: true });
  expect([newFailures, run.head.tests[0].origin]).toEqual([undefined, undefined]);
});

test.each<[Test[], string, number]>([
  [[aTest('runs', { file: B })], 'attention', 1],
  [[], 'failed', 0],
])('an old failure that keeps tests from running, beside %j', (others, status, alerts) => {
  const tests = [fails('outside', 'no', A, { kind: 'outside' }), ...others];
  const report = judged(tests, [], { head: aSide({ tests, cutShort: [A] }) });
  expect([report.newFailures, report.status, report.alerts.length]).toEqual([0, status, alerts]);
});

test("merged reports keep a failure new, although another system's base has it", () => {
  const old = { source: 'linux', run: judged([fails('a', 'no')], [fails('a', 'no')]).run };
  const fresh = { source: 'mac', run: judged([aTest('a', { line: 5 })], [fails('a', 'no')]).run };
  expect(judge(mergeResults([old, old])).newFailures).toBe(0);
  expect(judge(mergeResults([old, fresh])).newFailures).toBe(1);
  expect(judge(mergeResults([fresh, old])).newFailures).toBe(1);
});
