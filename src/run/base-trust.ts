// Once the base has had its turn: what it lacked in this job, and whether it can be trusted.
import { type Borrowing, whyUnfaithful } from '../input/checkout/faithful.js';
import type { Inspection } from '../input/plan/inspection.js';
import { extraPackagesLine } from '../input/plan/plan.js';
import { GitError } from '../shared/git/git.js';
import type { Run } from '../shared/model.js';
import { listOf, quote } from '../shared/text/words.js';
import { isOfHead, isRefused, type Log } from './attempts/attempt.js';
import type { Resolved } from './attempts/resolve.js';
import { baseFaultNotes } from './notes/attempts.js';
import type { Workplace } from './sides/perform.js';
import type { Survey } from './survey.js';

const hasBaseResults = (log: Log): boolean =>
  log.some(({ request, outcome }) => !isOfHead(request) && outcome !== 'not-built');

export async function baseNotes(log: Log, { openBase, head, facts }: Workplace): Promise<string[]> {
  if (isRefused(log)) return [];
  if (!hasBaseResults(log)) return baseFaultNotes(log, facts);
  const base = await openBase();
  return [
    ...droppedPackageNotes(base.inspection, head.inspection),
    ...base.notes,
    ...baseFaultNotes(log, facts),
  ];
}

/** Undefined if the base is faithful, or if nothing rests on it. */
export async function whyBaseIsUnfaithful(
  run: Resolved,
  survey: Survey,
  variables: string[],
): Promise<Run['baseUnfaithful']> {
  const { repository, commits, workingTree, prefix } = survey.history;
  const { base } = commits;
  const isUsed = run.base !== undefined || (run.baseSample ?? []).length > 0;
  if (!isUsed || !repository || base === undefined || workingTree === undefined) return undefined;
  const read: Borrowing['read'] = async (path) => ({
    before: await repository.textAt(base, path),
    after: await repository.textAt(workingTree, path),
  });
  try {
    const changed = await repository.changedPaths(base, workingTree);
    const lent = await survey.lentFiles();
    const { siblings } = survey;
    const causes = await whyUnfaithful({ prefix, changed, read, siblings, lent, variables });
    return causes.length > 0 ? causes : undefined;
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    return [`may alter a dependency, which git could not show (${error.message})`];
  }
}

function droppedPackageNotes(base: Inspection, head: Inspection): string[] {
  const absent = base.suggests.filter((name) => !base.installed.has(name));
  const dropped = absent.filter((name) => !head.suggests.includes(name));
  if (dropped.length === 0) return [];
  return [
    `The base suggests ${listOf(dropped.map(quote))}, which this job does not have, so some of ` +
      `its tests may not have run. Give setup-r-dependencies ` +
      `${extraPackagesLine(dropped, head.siblings)}.`,
  ];
}
