import { expect, test } from 'vitest';
import { LineMap } from '../../../src/compare/line-map.js';
import { compareTests } from '../../../src/compare/tests/tests.js';
import type { Side } from '../../../src/shared/model.js';
import { aSide, aTest } from '../../support/runs.js';
import { fn, sideOf, that } from './written-sides.js';

const fatesOf = (base: Side, head: Side) =>
  compareTests(base, head, new LineMap([])).tests.map(({ fate }) => fate);

test('a file that no longer parses does not show that a function is gone', () => {
  const base = sideOf([fn('half', 'x', { file: 'R/a.R' })], [that('halves', 'half(4) == 2')]);
  expect(fatesOf(base, sideOf([], []))).toEqual(['removed']);
  expect(fatesOf(base, { ...sideOf([], []), unparsedFiles: ['R/a.R'] })).toEqual(['gone']);
});

test("a new skip loses a file's loose checks only if it keeps some from running", () => {
  const loose = (checks: number, reason?: string) =>
    aSide({ tests: [aTest('a.R', { kind: 'script', isLooseChecks: true, checks, reason })] });
  expect(fatesOf(loose(3), loose(3, 'later'))).toEqual([]);
  expect(fatesOf(loose(3), loose(2, 'later'))).toEqual(['skipped']);
});
