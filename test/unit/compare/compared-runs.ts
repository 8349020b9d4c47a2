// Runs that have a base to compare with.
import type { Change, Run } from '../../../src/shared/model.js';
import { aRun, aSide, listing } from '../../support/runs.js';

export const edited = (...hunks: Change['hunks']): Change[] => [
  { from: 'R/a.R', to: 'R/a.R', hunks },
];

export const covering = (base: string, head: string, fields: Partial<Run> = {}) =>
  aRun({
    base: aSide({ coverage: [listing(base)] }),
    head: aSide({ coverage: [listing(head)] }),
    changes: [],
    ...fields,
  });

export const SLOW = {
  name: 'slow',
  dir: 'tests/slow',
  scripts: [],
  seconds: 0,
  skipped: { cause: 'slow' as const, reason: 'it is slow', remedy: '' },
};
