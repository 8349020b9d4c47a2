import { describe, expect, test } from 'vitest';
import { mergeResults, type Result } from '../../../src/read/merge.js';
import type { Run } from '../../../src/shared/model.js';
import { aRun, aSide, aTest, failing } from '../../support/runs.js';

describe('merging', () => {
  const shard = (index: number, total = 2, suite = 'a'): Result => ({
    source: `dir${index}${suite}`,
    run: aRun({ shard: { index, total, suite }, head: aSide({ tests: [aTest('t')] }) }),
  });
  const whole = (fields: Partial<Run>): Result => ({ source: 'x', run: aRun(fields) });

  test('adds shards up', () =>
    expect(mergeResults([shard(2), shard(1)]).head.tests).toHaveLength(2));
  test('names a missing shard', () =>
    expect(() => mergeResults([shard(2, 3)])).toThrow('1/3 and 3/3 are missing'));
  test('names a repeated shard', () =>
    expect(() => mergeResults([shard(1), shard(1), shard(2)])).toThrow(
      '1/2 is there more than once',
    ));
  test('names a foreign shard', () =>
    expect(() => mergeResults([shard(1, 3, 'b'), shard(2, 3), shard(3, 3)])).toThrow(
      '1/3 in `dir1b` does not belong',
    ));
  test('keeps the strictest gates', () => {
    const gates = mergeResults([
      whole({ gates: { failOn: ['never'], minCoverage: 90 } }),
      whole({ gates: { failOn: ['lost-tests'], minCoverage: 80 } }),
    ]).gates;
    expect(gates).toEqual({ failOn: ['lost-tests'], minCoverage: 90 });
  });
  test('keeps a lost fault that only a later job found', () => {
    const lost = { file: 'R/a.R', line: 1, kind: 'scale', from: 'x', to: 'y' } as const;
    const found: Run['mutation'] = { total: 2, mutants: [{ ...lost, outcome: 'lost' }] };
    const none: Run['mutation'] = { total: 3, mutants: [], reason: 'the time ran out' };
    const merged = mergeResults([whole({}), whole({ mutation: none }), whole({ mutation: found })]);
    expect(merged.mutation).toEqual(found);
  });
  test('refuses two commits', () =>
    expect(() => mergeResults([whole({}), whole({ commits: { tested: 'd'.repeat(40) } })])).toThrow(
      'different commits',
    ));
  test('shows a failure that was seen twice once, and lets it stand over a pass', () => {
    const heads = [aTest('a'), failing('a', 'worded so'), failing('a', 'worded otherwise')].map(
      (test) => whole({ head: aSide({ tests: [test] }) }),
    );
    expect(mergeResults(heads as [Result]).head.tests).toEqual([failing('a', 'worded so')]);
  });
});
