// Finds the commit to compare with.
import { quote } from '../text/words.js';
import { messageOf, UserError } from '../user-error.js';
import { GitError } from './git.js';
import type { Repository } from './repository.js';

/** What the event says about the commits. */
export interface Revisions {
  pull?: { head: string; base: string; merge?: string };
  /** The commit that a merge queue built on. */
  queueBase?: string;
}

const DEPTHS = [50, 1000, 2 ** 31 - 1];

/** Where two commits' histories part, so that what the other branch has gained since is not taken for a loss. */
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
  return found ?? theirs;
}

async function resolveRef(repository: Repository, ref: string, tested: string): Promise<string> {
  const local =
    (await repository.resolve(`${ref}^{commit}`)) ??
    (await repository.resolve(`origin/${ref}^{commit}`));
  if (local !== undefined) return local;
  const [, name = '', steps = ''] = /^([^~^]*)(.*)$/.exec(ref) ?? [];
  const remoteName = name === 'HEAD' ? tested : name.replace(/^(refs\/remotes\/)?origin\//, '');
  const depth =
    1 +
    [...steps.matchAll(/[~^](\d*)/g)].reduce((total, [, count]) => total + Number(count || 1), 0);
  const problem = await repository.fetch([`+${remoteName}:refs/base`], depth).then(
    () => '',
    (error: unknown) => ` (${messageOf(error)})`,
  );
  const fetched = await repository.resolve(`refs/base${steps}^{commit}`, 'store');
  if (fetched !== undefined) return fetched;
  throw new UserError(
    `\`base\` is ${quote(ref)}, which is neither in the checkout nor at origin${problem}. Give a branch, a tag or a full commit id.`,
  );
}

export interface Commits {
  head: string;
  base?: string;
}

/** `head` is the commit that GitHub shows for what was tested. Both are fetched if they are missing. */
export async function findCommits(
  repository: Repository,
  tested: string,
  { pull, queueBase }: Revisions,
  ref?: string,
): Promise<Commits> {
  const [first, second] = pull && tested !== pull.head ? await repository.parents(tested) : [];
  // The payload's base can be older than what GitHub merged into; the merge commit's first parent is exact.
  const isMerge =
    pull !== undefined && second !== undefined && (second === pull.head || tested === pull.merge);
  const head = isMerge ? pull.head : tested;
  let base = isMerge ? first : queueBase;
  if (ref !== undefined)
    base = await branchPoint(repository, tested, await resolveRef(repository, ref, tested));
  else if (pull && !isMerge) base = await branchPoint(repository, tested, pull.base);
  await repository.fetchMissing(base === undefined ? [head] : [head, base]);
  return { head, base };
}
