// What git knows about the code under test: its commit, its base, and the lines that changed.
import type { Config } from '../config/config.js';
import { findCommits } from '../git/commits.js';
import { GitError } from '../git/git.js';
import { Repository } from '../git/repository.js';
import type { Run } from '../model.js';
import { pathInside } from '../system/platform.js';
import type { Setting } from './setting.js';
import { UserError } from '../user-error.js';

export interface History extends Pick<Run, 'commits' | 'changes' | 'toHead' | 'notes'> {
  repository?: Repository;
  root: string;
  prefix: string;
  /** The package's git tree as it is tested, and at the base. */
  trees: { head?: string; base?: string };
}

// New files count only here. Elsewhere they are what earlier steps left behind.
const PACKAGE_PARTS = [
  'DESCRIPTION',
  'NAMESPACE',
  '.covrignore',
  '.Rbuildignore',
  'R',
  'src',
  'tests',
  'inst',
  'data',
  'exec',
];

export async function readHistory(
  config: Config,
  setting: Setting,
  scratch: string,
): Promise<History> {
  const { revisions, env, signal, auth, cwd } = setting;
  const repository = await Repository.open(config.directory, { env, scratch, signal, auth });
  const relative = pathInside(cwd, config.directory, process.platform);
  const prefix = repository?.prefix ?? (relative ? `${relative}/` : '');
  const root = repository?.root ?? (relative === undefined ? config.directory : cwd);
  const tested = await repository?.resolve('HEAD^{commit}');
  const history: History = {
    repository,
    root,
    prefix,
    commits: { tested, head: revisions.pull?.head ?? tested },
    toHead: [],
    notes: [],
    trees: {},
  };
  const wantsBase = config.base ?? revisions.pull ?? revisions.queueBase;
  if (!repository || tested === undefined) {
    if (config.base !== undefined)
      throw new UserError(
        '`base` needs a git repository with a commit, and git on the PATH. Run it in one, or leave `base` out.',
      );
    if (wantsBase)
      history.notes.push(
        'There is no base to compare with, because the checkout has no git history. In a container, install git before actions/checkout.',
      );
    return history;
  }
  if (!wantsBase && config.cacheDir === undefined) return history;
  try {
    const { head, base } = await findCommits(repository, tested, revisions, config.base);
    const tree = await repository.workingTree([
      ...PACKAGE_PARTS,
      ...(config.groups?.map(({ dir }) => dir) ?? []),
    ]);
    history.commits = { tested, head, base };
    history.trees = {
      head: await repository.packageTree(tree),
      base: base && (await repository.packageTree(base)),
    };
    // A line that was only indented anew is still the same line.
    history.changes = base === undefined ? undefined : await repository.changes(base, tree, true);
    history.toHead = head === tested ? [] : await repository.changes(tested, head, false);
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    const lines = revisions.pull ? ' Lines are those of the merge commit.' : '';
    history.notes.push(
      `There is no base to compare with, because git failed: ${error.message}. Check that the job has \`contents: read\`.${lines}`,
    );
  }
  return history;
}
