// Why the base could not be built. That costs only the comparison.
import { MissingPackages } from '../../input/plan/plan.js';
import { GitError } from '../../shared/git/git.js';
import { listOf, oneLine, placeText, quote, shorten } from '../../shared/text/words.js';
import { UserError } from '../../shared/user-error.js';
import { InstallFailure } from '../build/build-failure.js';

function doesNotInstall({ problems }: InstallFailure): string {
  const { file, line, message = '' } = problems[0] ?? {};
  const cause = quote(shorten(oneLine(message), 200));
  if (!file) return `the base does not install: ${cause}.`;
  return `the base does not install (${quote(placeText({ file, line }))}): ${cause}.`;
}

/** Throws an error that is not the base's. */
export function whyBaseFailed(error: unknown): string {
  if (error instanceof MissingPackages) {
    const are = error.packages.length === 1 ? 'is' : 'are';
    const names = listOf(error.packages.map(quote));
    return `the base needs ${names}, which ${are} not installed. ${error.remedy}`;
  }
  if (error instanceof InstallFailure) return doesNotInstall(error);
  if (error instanceof UserError || error instanceof GitError) return error.message;
  throw error;
}
