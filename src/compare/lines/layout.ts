// covr counts lines, so joining or splitting them moves a percentage while the same code runs.
import { keyOf } from '../../shared/collections.js';
import type { FileCode } from '../../shared/model.js';

function whatRuns({ routines }: FileCode): string {
  const states = routines.flatMap(({ statements }) =>
    statements.map(([hash, , hits]) => keyOf(hash, hits === null ? null : hits > 0)),
  );
  return states.sort().join();
}

/** Whether two versions of a file have the same statements, and the same ones run. */
export const runsAsBefore = (before?: FileCode, after?: FileCode): boolean =>
  before !== undefined && after !== undefined && whatRuns(before) === whatRuns(after);
