// What git knows about the code under test: its commit, its base, and the lines that changed.
import { realpathSync } from 'node:fs';
import { CHANGEABLE_PARTS, isRSource } from '../../shared/file-kinds.js';
import { commitOfPull, findCommits, type Revisions } from '../../shared/git/commits.js';
import { gapsOf } from '../../shared/git/gaps.js';
import { GitError, NoGit } from '../../shared/git/git.js';
import { type GitContext, Repository } from '../../shared/git/repository.js';
import { REFUSES_OWNER } from '../../shared/git/trust.js';
import type { Run } from '../../shared/model.js';
import { pathInside } from '../../shared/system/platform.js';
import { UserError } from '../../shared/user-error.js';
import type { Config } from '../config/config.js';
import type { Machine, Trigger } from '../surroundings.js';
import { reachOf } from './reach.js';

export interface History extends Pick<
  Run,
  'commits' | 'changes' | 'toHead' | 'notes' | 'hasUncommittedEdits'
> {
  repository?: Repository;
  root: string;
  prefix: string;
  /** The working tree as a git tree, if there is a comparison or a cache. */
  workingTree?: string;
  /** Whether the package, with all that it reaches, is the same at the base. */
  isUnchanged?: boolean;
  /** What the package needs from outside its directory. */
  reached: string[];
  /** Those of its files that the checkout does not really have. */
  gaps?: string[];
  /** Whether the checkout is the event's pull request. Absent if there is none, or no git. */
  holdsPull?: boolean;
}

type HistoryConfig = Pick<Config, 'directory' | 'base' | 'groups'>;
type Comparison = Omit<History, 'repository' | 'root' | 'prefix' | 'notes' | 'holdsPull'>;

const BASE_NEEDS_GIT =
  '`base` needs a git repository with a commit, and git on the PATH. ' +
  'Run the tests in a git checkout, or leave `base` out.';
const WITHOUT_HISTORY =
  'so there is no base to compare with, and line numbers are those of the merge commit.';
const INSTALL_GIT =
  'In a container, add `- run: apt-get update && apt-get install -y git` before actions/checkout.';
const NO_HISTORY = `The checkout has no git history, ${WITHOUT_HISTORY} ${INSTALL_GIT}`;
const NO_GIT = `There is no git on the PATH, ${WITHOUT_HISTORY} ${INSTALL_GIT}`;

function asksForBase(base: string | undefined, { pull, queueBase }: Revisions): boolean {
  return (base ?? pull ?? queueBase) !== undefined;
}

function layoutWithoutGit(directory: string, cwd: string): Pick<History, 'root' | 'prefix'> {
  const relative = pathInside(cwd, directory);
  if (relative === undefined) return { root: directory, prefix: '' };
  return { root: cwd, prefix: relative && `${relative}/` };
}

/** Only a workflow has a token, and permissions. */
function gitFailureNote(error: GitError, { revisions, auth }: Trigger): string {
  if (error instanceof NoGit) return NO_GIT;
  const sentences = [`There is no base to compare with, because git failed: ${error.message}.`];
  if (auth && !REFUSES_OWNER.test(error.message))
    sentences.push('Check that the job has `contents: read`.');
  if (revisions.pull) sentences.push('Line numbers are those of the merge commit.');
  return sentences.join(' ');
}

async function workingTreeOf(
  repository: Repository,
  { groups = [] }: HistoryConfig,
  isProject: boolean,
): Promise<string> {
  // A project may keep its code anywhere.
  const newCode = isProject ? (await repository.untrackedFiles()).filter(isRSource) : [];
  return repository.workingTree([...CHANGEABLE_PARTS, ...groups.map(({ dir }) => dir), ...newCode]);
}

export async function isStillCurrent(
  { repository, workingTree }: History,
  config: HistoryConfig,
  isProject: boolean,
): Promise<boolean> {
  if (!repository || workingTree === undefined) return true;
  return (
    workingTree === (await workingTreeOf(repository, config, isProject).catch(() => undefined))
  );
}

/** `published` is the tested commit without any that the job has made on top. */
async function compareWithBase(
  repository: Repository,
  { tested, published }: { tested: string; published: string },
  config: HistoryConfig,
  revisions: Revisions,
  isProject: boolean,
): Promise<Comparison> {
  const { head, base } = await findCommits(repository, published, revisions, config.base);
  const tree = await workingTreeOf(repository, config, isProject);
  const location = { root: realpathSync.native(config.directory), prefix: repository.prefix };
  const reached = reachOf(location, isProject).paths;
  await repository.fetchFiles([head, base ?? head], [repository.prefix, ...reached]);
  const comparison: Comparison = {
    reached,
    gaps: await gapsOf(repository, [repository.prefix, ...reached]),
    commits: { tested, head, base },
    workingTree: tree,
    toHead: head === tested ? [] : await repository.changes(tested, head, false, reached),
  };
  if (base !== undefined) {
    const now = await repository.contentId(tree, reached);
    const before = await repository.contentId(base, reached);
    comparison.isUnchanged = now !== undefined && now === before;
    comparison.hasUncommittedEdits =
      now !== (await repository.contentId(tested, reached)) || undefined;
    // A line that was only indented anew is still the same line.
    comparison.changes = await repository.changes(base, tree, true, reached);
  }
  return comparison;
}

async function openRepository(
  directory: string,
  context: GitContext,
): Promise<{ repository?: Repository; refusal?: GitError }> {
  try {
    return { repository: await Repository.open(directory, context) };
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    return { refusal: error };
  }
}

export async function readHistory(
  config: HistoryConfig,
  trigger: Trigger,
  { env, cwd, scratch, signal }: Machine,
  isProject = false,
): Promise<History> {
  const { revisions, auth } = trigger;
  const context = { env, scratch, signal, auth };
  const { repository, refusal } = await openRepository(config.directory, context);
  const { root, prefix } = repository ?? layoutWithoutGit(config.directory, cwd);
  const tested = await repository?.resolve('HEAD^{commit}');
  const commits = { tested, head: revisions.pull?.head ?? tested };
  const alone: History = { repository, root, prefix, commits, toHead: [], notes: [], reached: [] };

  const wantsBase = asksForBase(config.base, revisions);
  if (!repository || tested === undefined) {
    const reason = refusal ? ` Here, ${refusal.message}.` : '';
    if (config.base !== undefined) throw new UserError(BASE_NEEDS_GIT + reason);
    const note = refusal ? gitFailureNote(refusal, trigger) : NO_HISTORY;
    return { ...alone, notes: wantsBase ? [note] : [] };
  }
  if (!wantsBase && !trigger.seedsCache) return alone;
  try {
    const { pull } = revisions;
    const published = pull ? await commitOfPull(repository, tested, pull) : tested;
    alone.holdsPull = pull && published !== undefined;
    if (published === undefined) return alone;
    const comparison = await compareWithBase(
      repository,
      { tested, published },
      config,
      revisions,
      isProject,
    );
    return { ...alone, ...comparison };
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    return { ...alone, notes: [gitFailureNote(error, trigger)] };
  }
}
