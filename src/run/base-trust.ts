// Once the base has had its turn: what it lacked in this job, and whether it can be trusted.
import { isAbsolute } from 'node:path';
import { type Borrowing, type Unfaithful, whyUnfaithful } from '../input/checkout/faithful.js';
import type { Taken, TakenHead } from '../input/checkout/taken.js';
import type { Inspection } from '../input/plan/inspection.js';
import { howToInstall } from '../input/plan/plan.js';
import { unique } from '../shared/collections.js';
import { isCompiledSource, isOfPackage, isOfProject } from '../shared/file-kinds.js';
import { GitError } from '../shared/git/git.js';
import { Repository } from '../shared/git/repository.js';
import { isWithin } from '../shared/repository-paths.js';
import { realPath } from '../shared/system/directories.js';
import { pathInside } from '../shared/system/platform.js';
import { listOf, quote } from '../shared/text/words.js';
import { isOfHead, isRefused, type Log } from './attempts/attempt.js';
import type { Resolved } from './attempts/resolve.js';
import { baseFaultNotes } from './notes/attempts.js';
import type { Workplace } from './sides/perform.js';
import type { Version } from './sides/version.js';

/** The base, if it has been built, so that looking at it costs nothing. */
export async function builtBase(log: Log, { openBase }: Workplace): Promise<Version | undefined> {
  const isBuilt = log.some(({ request, outcome }) => !isOfHead(request) && outcome !== 'not-built');
  return isBuilt ? openBase() : undefined;
}

export async function baseNotes(log: Log, place: Workplace): Promise<string[]> {
  if (isRefused(log)) return [];
  const base = await builtBase(log, place);
  const dropped = base ? droppedPackageNotes(base.inspection, place.head.inspection) : [];
  return [...dropped, ...baseFaultNotes(log, place.facts)];
}

const SETS_UP_JOB = /^(\.github\/.*\.(ya?ml|sh|R)|\.gitlab-ci\.yml)$|(^|\/)Makefile$/;
// R reads the checkout's for both sides, in a terminal too.
const PROFILE = /(^|\/)\.Rprofile$/;

async function jobTextOf(repository: Repository, tree: string, isJob: boolean): Promise<string> {
  const files = [...(await repository.trackedFiles())].filter(
    (file) => PROFILE.test(file) || (isJob && SETS_UP_JOB.test(file)),
  );
  const texts = await Promise.all(files.map((file) => repository.textAt(tree, file)));
  return texts.join('\n');
}

function checkoutVariablesOf(
  { hints, inspection, plan }: Version,
  root: string,
): Borrowing['checkoutVariables'] {
  const environments = [inspection.env, ...plan.jobs.map(({ declared }) => declared?.env ?? {})];
  // Each process gets its own PWD.
  const read = hints.flags.filter((name) => name !== 'PWD');
  return read.flatMap((name) =>
    unique(environments.map((env) => env[name] ?? '')).flatMap(
      (value): Borrowing['checkoutVariables'] => {
        const path = isAbsolute(value) ? pathInside(root, realPath(value) ?? value) : undefined;
        return path === undefined ? [] : [[name, path]];
      },
    ),
  );
}

function ownershipOf({ source, reach, plan, sources }: Version): Borrowing['isOwn'] {
  const { prefix } = source;
  const testDirs = plan.groups.flatMap(({ dir }) => (dir ? prefix + dir : []));
  const linked = reach.paths.filter((path) => path !== '');
  return (path) => {
    if ([...testDirs, ...linked].some((dir) => isWithin(path, dir))) return true;
    const own = path.startsWith(prefix) ? path.slice(prefix.length) : undefined;
    if (sources.project) return isOfProject(own ?? path);
    return own === undefined ? reach.whileBuilding && isCompiledSource(path) : isOfPackage(own);
  };
}

/** The files that git ignores and the base takes from the checkout. */
async function lentFiles(
  { generated, prefix }: Taken,
  repository: Repository,
  base: string,
): Promise<string[]> {
  const entries = generated.length > 0 ? await repository.neededEntries(base, [prefix]) : [];
  const tracked = new Set(entries.map(({ path }) => path));
  return generated.filter((file) => !tracked.has(prefix + file));
}

/** It has no causes if the base is faithful, or if nothing rests on the base. */
export async function whyBaseIsUnfaithful(
  resolved: Resolved,
  taken: TakenHead,
  head: Version,
  isJob: boolean,
): Promise<Unfaithful> {
  const {
    repository,
    commits: { base },
    workingTree,
    prefix,
    root,
  } = taken.history;
  const isUsed = resolved.base !== undefined || (resolved.baseSample ?? []).length > 0;
  if (!isUsed || !repository || base === undefined || workingTree === undefined) {
    return { causes: [], areInKey: true };
  }

  try {
    return await whyUnfaithful({
      prefix,
      changed: await repository.changedPaths(base, workingTree),
      read: async (path) => ({
        before: await repository.textAt(base, path),
        after: await repository.textAt(workingTree, path),
      }),
      siblings: taken.siblings,
      installed: taken.isProject ? head.inspection.installed : undefined,
      lent: await lentFiles(taken, repository, base),
      isOwn: ownershipOf(head),
      isJob,
      jobText: await jobTextOf(repository, workingTree, isJob),
      checkoutVariables: checkoutVariablesOf(head, root),
    });
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    const causes = [`may alter a dependency, which git could not show (${error.message})`];
    return { causes, areInKey: false };
  }
}

function droppedPackageNotes(base: Inspection, head: Inspection): string[] {
  const absent = base.suggests.filter((name) => !base.installed.has(name));
  const dropped = absent.filter((name) => !head.suggests.includes(name));
  if (dropped.length === 0) return [];
  return [
    `The base was tested without ${listOf(dropped.map(quote))}, from its Suggests, so some of ` +
      `its tests may not have run. To run them, ${howToInstall(dropped, base)}.`,
  ];
}
