import { expect, test } from 'vitest';
import { LineMap } from '../../../../src/compare/line-map.js';
import { judge } from '../../../../src/report/report.js';
import { pairSites } from '../../../../src/run/mutation/candidates.js';
import { blindSpotOf } from '../../../../src/run/mutation/judge-faults.js';
import type { Planted, Site } from '../../../../src/run/mutation/planted.js';
import type { Hunk } from '../../../../src/shared/model.js';
import { aRun } from '../../../support/runs.js';

const aSite = (name: string, line: number, text: string): Site => ({
  id: `${line}`,
  file: 'R/a.R',
  line,
  name,
  text,
  faults: [{ id: `${line}.1`, kind: 'nothing', from: text, to: 'invisible(NULL)' }],
});

function pairedLines(base: Site[], head: Site[], hunk: Hunk): number[][] {
  const lineMap = new LineMap([{ from: 'R/a.R', to: 'R/a.R', hunks: [hunk] }]);
  return pairSites(head, base, lineMap, '').map(({ old, now }) => [old.line, now.line]);
}

test('a statement is not taken for a new one of the same text above it', () => {
  const head = [aSite('f', 2, 'return(0)'), aSite('f', 3, 'return(0)')];
  expect(pairedLines([aSite('f', 2, 'return(0)')], head, [1, 0, 2, 1])).toEqual([[2, 3]]);
});

test('a statement follows its renamed function, and no other', () => {
  const body = (name: string, first: string) => [aSite(name, 2, first), aSite(name, 3, 'out')];
  const base = body('f', 'out <- x + 1');
  expect(pairedLines(base, body('g', 'out <- x + 1'), [1, 1, 1, 1])).toHaveLength(2);
  expect(pairedLines(base, body('g', 'out <- sum(y)'), [1, 2, 1, 2])).toEqual([]);
});

const A = 'tests/test-a.R';
const planted = (fields: Partial<Planted> = {}) =>
  ({
    tested: { version: { source: { prefix: '' } } },
    reach: new Map([['2', [{ file: A }]]]),
    installed: new Set(),
    unusable: new Set(),
    ...fields,
  }) as Planted;

test.each<[Partial<Planted>, unknown]>([
  [{}, undefined],
  [{ unusable: new Set(['tests/test-other.R']) }, undefined],
  [{ unusable: new Set([A]) }, expect.stringContaining('fails without any fault')],
  [{ reach: new Map() }, 'no test runs `R/a.R:2` any more'],
  [{ installed: new Set(['2']) }, '`R/a.R:2` runs while the package is installed'],
])('what a changed test ran and cannot be tried is named: %#', (head, reason) => {
  const site = aSite('f', 2, 'x');
  const sides = { head: planted(head), base: planted() };
  expect(blindSpotOf([{ old: site, now: site }], sides)).toEqual(reason);
});

test('tests that never run the planted code check nothing', () => {
  const blind = planted({ reach: new Map() });
  expect(blindSpotOf([], { head: blind, base: blind })).toMatch(/no test was seen/);
});

test('with a base that is not faithful, finding no loss leaves the gate unchecked', () => {
  const { alerts } = judge(
    aRun({
      gates: { failOn: ['lost-mutants'] },
      mutation: { mutants: [], total: 0 },
      baseUnfaithful: ['drops `withr` from DESCRIPTION'],
    }),
  );
  expect(alerts).toEqual([expect.stringContaining('`fail-on: lost-mutants` was not checked')]);
});
