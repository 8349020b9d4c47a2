import { describe, expect, test } from 'vitest';
import { compare } from '../../../src/compare/parity.js';
import { annotationsOf } from '../../../src/report/annotations.js';
import { judge } from '../../../src/report/report.js';
import type { Run, Side } from '../../../src/shared/model.js';
import { aSide, listing } from '../../support/runs.js';
import { covering, edited, SLOW } from './compared-runs.js';

const lost = (run: Run) => compare(run).lines?.lost.map(({ line, endLine }) => [line, endLine]);

describe('lines', () => {
  test('neighbours form one range, within one function', () =>
    expect(lost(covering('f++ +g++', 'f-- -g-+'))).toEqual([
      [2, 3],
      [5, 5],
      [7, 7],
    ]));
  test('are followed past an insertion', () =>
    expect(lost(covering('f++', 'f  +-', { changes: edited([1, 0, 2, 2]) }))).toEqual([[5, 5]]));
  test('that are deleted, rewritten or excluded are no loss', () =>
    expect(lost(covering('f+++', 'f- ', { changes: edited([2, 2, 2, 1]) }))).toEqual([]));
  test('that a new function shares with a deleted one are no loss', () => {
    expect(lost(covering('f+++', 'g---', { changes: edited([1, 3, 1, 3]) }))).toEqual([]);
  });
  test('of a renamed function can be lost', () =>
    expect(lost(covering('f+++', 'g++-', { changes: edited([1, 1, 1, 1]) }))).toEqual([[4, 4]]));
  test('that are newly run are counted', () =>
    expect(compare(covering('f--+', 'f+++')).lines?.gained).toBe(2));

  test.each<[string, Partial<Side>]>([
    ['a side ended early', { cutShort: ['tests/unit/a.R'] }],
    ['the change touches a skipped group', { groups: [SLOW] }],
  ])('are unconfirmed if %s', (_, fields) => {
    const changes = [{ to: 'tests/slow/new.R', hunks: [] }];
    const report = judge(
      covering('f++', '', {
        head: aSide({ coverage: [listing('f+-')], ...fields }),
        changes,
        gates: { failOn: ['lost-coverage'] },
      }),
    );
    expect([
      report.status,
      report.lostLines,
      report.parity.lines?.unconfirmed.length,
      annotationsOf(report).map(({ file, message }) => [file, message]),
    ]).toEqual(['attention', 0, 1, [[undefined, expect.stringContaining('was not checked')]]]);
  });
});
