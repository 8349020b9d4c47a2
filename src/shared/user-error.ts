/** A problem that the user can mend. Its message names the cause and the remedy. */
export class UserError extends Error {}

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

export function describeError(error: unknown): string {
  if (error instanceof UserError) return error.message;
  return (
    `r-test-action stopped unexpectedly: ${messageOf(error)}. ` +
    'If the cause is not plain from that, please report it.'
  );
}
