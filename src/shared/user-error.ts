import { tmpdir } from 'node:os';
import { quote } from './text/words.js';

/** A problem that the user can mend. Its message names the cause and the remedy. */
export class UserError extends Error {}

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

/** The system's words for an error, without the call and the path that Node adds. */
export const reasonOf = (error: unknown): string => messageOf(error).replace(/,.*/s, '');

const ELSEWHERE = 'another directory in `TMPDIR` or `report-dir`.';
export const MAKE_ROOM = `Free some room there, or name ${ELSEWHERE}`;
const FILE_TROUBLES: Record<string, string | undefined> = {
  ENOSPC: `is on a full disk. ${MAKE_ROOM}`,
  EDQUOT: `is over its quota. ${MAKE_ROOM}`,
  EROFS: `is read-only. Name ${ELSEWHERE}`,
  EACCES: `is not accessible to this user. Change its permissions, or name ${ELSEWHERE}`,
};

export function describeError(error: unknown): string {
  if (error instanceof UserError) return error.message;
  const { code = '', path, dest } = Object(error) as NodeJS.ErrnoException & { dest?: string };
  const trouble = FILE_TROUBLES[code];
  // Node names no path for a write to an open file, and most of ours are temporary.
  const where = (code === 'EACCES' ? path : (dest ?? path)) ?? tmpdir();
  if (trouble !== undefined) return `The run stopped, because ${quote(where)} ${trouble}`;
  return (
    `r-test-action stopped unexpectedly: ${messageOf(error)}. ` +
    'If this message does not show the cause, please report a bug.'
  );
}
