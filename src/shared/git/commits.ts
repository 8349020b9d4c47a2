// Finds the commit to compare with.
import { sum } from '../collections.js';
import { quote } from '../text/words.js';
import { messageOf, UserError } from '../user-error.js';
import { GitError } from './git.js';
import type { Repository } from './repository.js';

/** What the event says about the commits. */
export interface Revisions {
  pull?: { head: string; base?: string; merge?: string };
  /** The commit that a merge queue built on, and the branch that the queue merges into. */
  queueBase?: string;
  queueBranch?: string;
}

const DEPTHS = [50, 1000, 2 ** 31 - 1];

/**
 * Where two commits' histories part, so that what the other branch has gained since is not taken
 * for a loss.
 */
async function branchPoint(repository: Repository, ours: string, theirs: string): Promise<string> {
  let found = await repository.mergeBase(ours, theirs);
  for (const depth of DEPTHS) {
    if (found !== undefined) break;
    try {
      await repository.fetch([ours, theirs], depth);
    } catch (error) {
      throw new GitError(
        `the history is too shallow to show where the branches part, and ${messageOf(error)}`,
      );
    }
    found = await repository.mergeBase(ours, theirs);
  }
  if (found !== undefined) return found;
  throw new GitError(`${theirs.slice(0, 7)} and the tested commit have no history in common`);
}

/** How many commits `~2^` and the like can lead back. */
function generationsIn(steps: string): number {
  const counts = [...steps.matchAll(/[~^](\d*)/g)].map(([, count]) => Number(count || 1));
  return sum(counts);
}

async function fetchRef(repository: Repository, ref: string, tested: string): Promise<string> {
  const [, name = '', steps = ''] = /^([^~^]*)(.*)$/.exec(ref) ?? [];
  const remoteName = name === 'HEAD' ? tested : name.replace(/^(refs\/remotes\/)?origin\//, '');
  let problem = '';
  try {
    await repository.fetch([`+${remoteName}:refs/base`], 1 + generationsIn(steps));
  } catch (error) {
    problem = ` (${messageOf(error)})`;
  }
  const fetched = await repository.resolve(`refs/base${steps}^{commit}`, 'store');
  if (fetched !== undefined) return fetched;
  throw new UserError(
    `\`base\` is ${quote(ref)}, which is neither in the checkout nor at origin${problem}. ` +
      'Give a branch, a tag or a full commit id.',
  );
}

async function resolveRef(repository: Repository, ref: string, tested: string): Promise<string> {
  for (const candidate of [ref, `origin/${ref}`]) {
    const commit = await repository.resolve(`${candidate}^{commit}`);
    if (commit !== undefined) return commit;
  }
  return fetchRef(repository, ref, tested);
}

/** Earlier entries are not on the branch yet, so what they break or lose is not the branch's. */
async function baseOfQueue(
  repository: Repository,
  builtOn: string,
  branch: string,
): Promise<string> {
  await repository.fetch([`+${branch}:refs/base`], 1);
  const tip = (await repository.resolve('refs/base^{commit}', 'store')) ?? builtOn;
  return tip === builtOn ? tip : branchPoint(repository, builtOn, tip);
}

export interface Commits {
  head: string;
  base?: string;
}

/** The two sides of the tested commit, if it is GitHub's merge of the pull request. */
async function mergedCommits(
  repository: Repository,
  tested: string,
  pull: Revisions['pull'],
): Promise<Commits | undefined> {
  if (!pull || tested === pull.head) return undefined;
  const [firstParent, secondParent] = await repository.parents(tested);
  if (secondParent === undefined) return undefined;
  if (secondParent !== pull.head && tested !== pull.merge) return undefined;
  // The payload's base can be older than what GitHub merged into. The first parent is exact.
  return { head: pull.head, base: firstParent };
}

/**
 * The pull request's head or a merge of it: the tested commit, or the one on which this job has
 * made its own. Undefined if the checkout is neither.
 */
export async function commitOfPull(
  repository: Repository,
  tested: string,
  { head, merge }: NonNullable<Revisions['pull']>,
): Promise<string | undefined> {
  if (tested === head || tested === merge) return tested;
  for (const commit of [tested, ...(await repository.localAncestors(tested))]) {
    if (commit === head || commit === merge) return commit;
    const parents = await repository.parents(commit);
    if (parents.length > 1 && parents.includes(head)) return commit;
  }
  return undefined;
}

/** `head` is the commit that GitHub shows for what was tested. Both are fetched if missing. */
export async function findCommits(
  repository: Repository,
  tested: string,
  { pull, queueBase, queueBranch }: Revisions,
  ref?: string,
): Promise<Commits> {
  const merged = await mergedCommits(repository, tested, pull);
  const head = merged?.head ?? tested;
  let base = queueBase;
  if (ref !== undefined) {
    const named = await resolveRef(repository, ref, tested);
    base = await branchPoint(repository, tested, named);
  } else if (queueBase !== undefined && queueBranch !== undefined) {
    base = await baseOfQueue(repository, queueBase, queueBranch);
  } else if (merged) {
    base = merged.base;
  } else if (pull?.base !== undefined) {
    base = await branchPoint(repository, tested, pull.base);
  }
  await repository.fetchMissing(base === undefined ? [head] : [head, base]);
  return { head, base };
}
