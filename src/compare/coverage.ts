// Figures from covr's rows.
import { sum } from '../shared/collections.js';
import type { CoverageRow, FileCoverage } from '../shared/model.js';

export interface Tally {
  run: number;
  total: number;
}

const countRun = (rows: CoverageRow[]): number => rows.filter(([, , hits]) => hits > 0).length;

export function tally(files: FileCoverage[]): Tally {
  return {
    run: sum(files.map(({ rows }) => countRun(rows))),
    total: sum(files.map(({ rows }) => rows.length)),
  };
}

/** The arithmetic is in covr's order, so that the last digit is the same. */
export const percent = ({ run, total }: Tally): number | undefined =>
  total === 0 ? undefined : (run / total) * 100;
