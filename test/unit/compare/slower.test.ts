import { expect, test } from 'vitest';
import { slowdowns } from '../../../src/compare/slower.js';
import { summaryOf } from '../../../src/report/markdown.js';
import { judge } from '../../../src/report/report.js';
import { aRun, aSide, aTest } from '../../support/runs.js';

const timed = (times: number[]) =>
  aSide({ tests: times.map((seconds, index) => aTest(`t${index}`, { seconds, line: index + 1 })) });
const runOf = (base: number[], head: number[]) =>
  aRun({ base: timed(base), head: timed(head), changes: [] });

test.each([
  ['several times and some seconds slower', [1, 1, 1], [6, 1, 1], ['t0']],
  ['the only test', [0.01], [5], ['t0']],
  ['one of two', [1, 1], [6, 1], ['t0']],
  ['several times, but not seconds', [0.1, 1, 1], [2, 1, 1], []],
  ['seconds, but not several times', [10, 1, 1], [20, 1, 1], []],
  ['the whole run', [2, 1, 1], [10, 5, 5], []],
  ['more than the whole run', [1, 1, 1], [40, 4, 4], ['t0']],
])('slower: %s', (_, base, head, names) => {
  expect(slowdowns(runOf(base, head)).map(({ test: { name } }) => name)).toEqual(names);
});

test('the summary names slow tests and files, and is silent on quick ones', () => {
  expect(summaryOf(judge(runOf([1, 1], [6, 1])))).toMatch(
    /Slower:.*t0[^]*Slowest tests[^]*Slowest files[^]*7\.0 s/,
  );
  expect(summaryOf(judge(runOf([1], [1])))).not.toMatch(/Slow/);
});
