// Whatever goes wrong with the base is a note, and costs only the comparison.
import { InstallFailure } from '../build/install-failure.js';
import { GitError } from '../git/git.js';
import type { Inspection } from '../plan/inspection.js';
import { extraPackagesLine, MissingPackages } from '../plan/plan.js';
import { listOf, oneLine, quote, shorten } from '../text/words.js';
import { UserError } from '../user-error.js';

function doesNotInstall({ problems }: InstallFailure): string {
  const { file, line, message = '' } = problems[0] ?? {};
  const cause = quote(shorten(oneLine(message), 200));
  if (!file) return `it does not install: ${cause}.`;
  const place = line ? `${file}:${line}` : file;
  return `it does not install (${quote(place)}): ${cause}.`;
}

function reasonOf(error: unknown): string {
  if (error instanceof MissingPackages) {
    return (
      `it needs ${listOf(error.packages.map(quote))}, which this job does not have. ` +
      `Give setup-r-dependencies ${extraPackagesLine(error.packages)}.`
    );
  }
  if (error instanceof InstallFailure) return doesNotInstall(error);
  if (error instanceof UserError || error instanceof GitError) return error.message;
  throw error;
}

export const notMeasuredNote = (error: unknown): string =>
  `The base was not measured: ${reasonOf(error)}`;

export function droppedPackageNotes(base: Inspection, head: Inspection): string[] {
  const absent = base.suggests.filter((name) => !base.installed.has(name));
  const dropped = absent.filter((name) => !head.suggests.includes(name));
  if (dropped.length === 0) return [];
  return [
    `The base suggests ${listOf(dropped.map(quote))}, which this job does not have, so some of ` +
      `its tests may not have run. Give setup-r-dependencies ${extraPackagesLine(dropped)}.`,
  ];
}
