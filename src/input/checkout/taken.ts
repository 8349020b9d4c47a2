// The head and the base, each taken once into our scratch directory.
import { existsSync, realpathSync, statfsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Extraction } from '../../shared/git/extract.js';
import { Repository } from '../../shared/git/repository.js';
import { reportPaths } from '../../shared/report-files.js';
import { isWithin } from '../../shared/repository-paths.js';
import { copyWritable } from '../../shared/system/copy-tree.js';
import { newDirectory, realPath, removeTree } from '../../shared/system/directories.js';
import { isLarge, shareFile } from '../../shared/system/large-files.js';
import { quote } from '../../shared/text/words.js';
import { describeError, reasonOf, UserError } from '../../shared/user-error.js';
import { hasAnythingToTest, isProjectAt } from '../project.js';
import type { Setting } from '../surroundings.js';
import { type Location, repositoryRootOf, takeFiles } from './copy.js';
import { generatedFiles, lendToBase } from './generated.js';
import { type History, isStillCurrent, readHistory } from './history.js';
import { type Reach, reachOf } from './reach.js';
import { type Sibling, siblingsIn } from './siblings.js';

export interface Taken extends Location {
  reach: Reach;
  isProject: boolean;
  /** The files that git ignores and the tests may need, from the package. */
  generated: string[];
}

export interface TakenHead extends Taken {
  history: History;
  siblings: Sibling[];
  /** Why files that git does not track could not be copied. */
  uncopied: string[];
}

// Someone may be saving a file just then.
const MOST_TRIES = 3;
// The copy that is taken, and one for the tests of each side.
const COPIES_OF_A_FILE = 3;

function copyIfThereIsRoom(from: string, to: string): void {
  if (isLarge(from)) {
    const { bavail, bsize } = statfsSync(dirname(to));
    if (statSync(from).size * COPIES_OF_A_FILE > bavail * bsize) {
      throw Object.assign(new Error('the temporary directory has no room for it'), {
        code: 'ENOSPC',
        path: to,
      });
    }
  }
  copyWritable(from, to);
}

/** Tests may look for the repository's root, or ask git for it, and must find their own side's. */
async function markRoot(
  taken: Taken,
  { repository }: History,
  commit: string | undefined,
): Promise<void> {
  if (taken.isProject && taken.reach.hasRepository)
    await repository?.standInAt(repositoryRootOf(taken), commit);
}

function reachWithCode(location: Location, isProject: boolean): Reach {
  const reach = reachOf(location, isProject);
  if (reach.missingCode.length > 0) throw new UserError(reach.missingCode.join(' '));
  return reach;
}

async function takeOnce({ config, trigger, machine, output }: Setting): Promise<TakenHead> {
  const checkout = realpathSync.native(config.directory);
  const declaredDirs = config.groups?.map(({ dir }) => dir);
  const isProject = isProjectAt(checkout, declaredDirs);
  const history = await readHistory(config, trigger, machine, isProject);
  const { repository, prefix } = history;
  const tracked = await repository?.trackedFiles();
  const location = { root: checkout, prefix };
  // An untracked project may lie in any repository, such as one of the whole home directory.
  const isOfRepository =
    prefix === '' || [...(tracked ?? [])].some((file) => file.startsWith(prefix));
  const reach = reachWithCode(location, isProject && isOfRepository);

  const uncopied: string[] = [];
  const target = join(newDirectory(machine.scratch, 'sources-'), 'head');
  function onError(file: string, error: unknown): void {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return;
    const isTracked = [...(tracked ?? [])].some((own) => isWithin(own, file));
    if (isTracked) throw new UserError(describeError(error));
    removeTree(join(target, file));
    uncopied.push(
      `The tests did not get ${quote(file)}, which could not be copied: ${reasonOf(error)}.`,
    );
  }
  const ours = [machine.scratch, config.cacheDir ?? [], reportPaths(output.reportDir)].flat();
  const excluded = ours.map((path) => realPath(path) ?? path);
  const root = takeFiles(location, target, {
    withRepository: reach.hasRepository,
    excluded,
    place: copyIfThereIsRoom,
    onError,
  });

  const siblings = repository ? await siblingsIn(repository) : [];
  const isCompared = repository !== undefined && history.workingTree !== undefined;
  const generated = isCompared ? await generatedFiles(root, repository) : [];
  return { root, prefix, reach, isProject, generated, history, siblings, uncopied };
}

/** The copy is taken again if the checkout has changed since git was asked what the change is. */
export async function takeHead(setting: Setting): Promise<TakenHead> {
  for (let tries = 1; ; tries++) {
    const taken = await takeOnce(setting);
    const { history } = taken;
    if (tries === MOST_TRIES || (await isStillCurrent(history, setting.config, taken.isProject))) {
      await markRoot(taken, history, history.commits.tested);
      return taken;
    }
    removeTree(repositoryRootOf(taken));
  }
}

/** With what it reaches, and nothing else of the repository. */
async function extractBase(
  repository: Repository,
  commit: string,
  target: string,
  reachedByHead: string[],
): Promise<Location> {
  const { prefix } = repository;
  const extraction = new Extraction(repository, commit, target);
  const location = { root: resolve(target, prefix), prefix };
  let hasGrown = await extraction.add([prefix, ...reachedByHead]);
  if (!existsSync(location.root)) return location;

  // What a link leads to may hold further links.
  while (hasGrown && prefix !== '') hasGrown = await extraction.add(reachOf(location).paths);
  return location;
}

export async function takeBase(head: TakenHead, { config, machine }: Setting): Promise<Taken> {
  const { repository, commits, reached, prefix } = head.history;
  if (!repository || commits.base === undefined) throw new UserError('no base commit was found.');
  const dir = newDirectory(machine.scratch, 'sources-');
  const location = await extractBase(repository, commits.base, join(dir, 'extracted'), reached);
  const declaredDirs = config.groups?.map((group) => group.dir);
  if (!hasAnythingToTest(location.root, declaredDirs))
    throw new UserError('the base has no package in this directory.');

  const generated = lendToBase(head.generated, head.root, location.root);
  const isProject = isProjectAt(location.root, declaredDirs);
  const reach = reachWithCode(location, isProject);
  const taking = { withRepository: reach.hasRepository, excluded: [], place: shareFile };
  const root = takeFiles(location, join(dir, 'base'), taking);
  removeTree(join(dir, 'extracted'));

  const taken = { root, prefix, reach, isProject, generated };
  await markRoot(taken, head.history, commits.base);
  return taken;
}
