import { describe, expect, test } from 'vitest';
import { judge, outputsOf } from '../../../src/report/report.js';
import type { Gates, Run } from '../../../src/shared/model.js';
import { aRun } from '../../support/runs.js';
import { covering, edited } from '../compare/compared-runs.js';

describe('gates', () => {
  const gated = (gates: Partial<Gates>, run: Run) =>
    judge({ ...run, gates: { failOn: [], ...gates } });

  test('say by how much they fail', () => {
    expect(gated({ minCoverage: 80 }, covering('', 'f+++-')).errors).toEqual([
      'Coverage is 75.00%, which is 5.00 points below `min-coverage: 80`.',
    ]);
    expect(gated({ minCoverage: 75 }, covering('', 'f+++-')).errors).toEqual([]);
    expect(
      gated({ minPatchCoverage: 60 }, covering('f+', 'f++-', { changes: edited([2, 0, 3, 2]) }))
        .errors[0],
    ).toContain('50.00%');
  });
  test('with a threshold do not pass without a figure', () =>
    expect(gated({ minCoverage: 1 }, aRun()).errors[0]).toContain('was not measured'));
  test('without a base say that they were not checked', () => {
    expect(gated({ failOn: ['lost-tests'] }, aRun())).toMatchObject({
      status: 'attention',
      alerts: [expect.stringContaining('was not checked')],
    });
  });
  test('wait for the merge of shards', () => {
    const report = gated(
      { minCoverage: 100 },
      covering('f++', 'f--', { shard: { index: 1, total: 2, suite: '' } }),
    );
    expect([report.status, outputsOf(report).coverage]).toEqual(['passed', '']);
  });
});
