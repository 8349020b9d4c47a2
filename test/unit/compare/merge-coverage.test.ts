import { expect, test } from 'vitest';
import { mergeCoverage } from '../../../src/compare/merge-coverage.js';
import type { CoverageSpan } from '../../../src/shared/model.js';
import { listing } from '../../support/runs.js';

test('lines that two shards each ran half of are run', () => {
  const half = (first: number, second: number) => [
    {
      ...listing('-'),
      spans: [
        [1, 1, 1, 5, 'f', first],
        [1, 7, 1, 9, 'f', second],
      ] as CoverageSpan[],
    },
  ];
  expect(mergeCoverage([half(1, 0), half(0, 2)])[0].rows).toEqual([[1, 'f', 1]]);
});
