import { expect, test } from 'vitest';
import { annotationsOf } from '../../../src/report/annotations.js';
import { judge } from '../../../src/report/report.js';
import { aRun, aSide, failing } from '../../support/runs.js';
import { covering, edited } from '../compare/compared-runs.js';

test('annotations put changed files first, and repeats on one line together', () => {
  const tests = [
    failing('x', 'one', 9, 'a.R'),
    failing('y', 'two', 2, 'a.R'),
    failing('z', 'three', 2, 'a.R'),
    failing('w', 'four', 5, 'b.R'),
  ];
  const annotations = annotationsOf(
    judge(aRun({ head: aSide({ tests }), changes: [{ from: 'b.R', to: 'b.R', hunks: [] }] })),
  );
  expect(annotations.map(({ file, line, message }) => `${file}:${line} ${message}`)).toEqual([
    'b.R:5 four',
    'a.R:2 y: two\n\nz: three',
    'a.R:9 one',
  ]);
});

test('a line that only the base branch has is not given a line in the head', () => {
  const run = covering('f+++', 'f-+-', { toHead: edited([2, 1, 1, 0]) });
  expect(annotationsOf(judge(run)).map(({ file, line }) => [file, line])).toEqual([
    ['R/a.R', undefined],
    ['R/a.R', 3],
  ]);
});
