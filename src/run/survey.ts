// What is known before anything is built: R, the package, its history, and the tests to run.
import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { extractBase } from '../input/checkout/base-files.js';
import {
  generatedFiles,
  lendToBase,
  lentNotes,
  withContentOf,
} from '../input/checkout/generated.js';
import { type History, readHistory } from '../input/checkout/history.js';
import { hasBootstrap, reachOf } from '../input/checkout/reach.js';
import { pathsToSiblings, type Sibling, siblingsIn } from '../input/checkout/siblings.js';
import { inspect, type InspectOptions } from '../input/inspect.js';
import type { Inspection } from '../input/plan/inspection.js';
import { makeBasePlan, makePlan } from '../input/plan/make-plan.js';
import type { Choice, Plan } from '../input/plan/plan.js';
import { hasAnythingToTest, requireSomethingToTest } from '../input/project.js';
import type { Setting } from '../input/surroundings.js';
import { RLauncher } from '../shared/launch/r-launcher.js';
import { once } from '../shared/once.js';
import { asBaseProgress } from '../shared/progress.js';
import { reportPaths } from '../shared/report-files.js';
import { realPath } from '../shared/system/directories.js';
import { Logs } from '../shared/system/logs.js';
import { UserError } from '../shared/user-error.js';
import { bootstrap } from './build/bootstrap.js';
import { buildLimitMs } from './build/recipe.js';
import { buildVersion, type Version, type VersionFacts } from './sides/version.js';

export interface Survey {
  history: History;
  choice: Choice;
  siblings: Sibling[];
  /** The files that git ignores and the base takes from the checkout. */
  lentFiles: () => Promise<string[]>;
  openHead: () => Promise<Version>;
  openBase: () => Promise<Version>;
}

export async function survey(setting: Setting): Promise<Survey> {
  const { config, trigger, machine, output } = setting;
  const { reportDir, mask, progress } = output;
  const { groups, filter, shard } = config;
  const choice: Choice = { groups, filter, shard, slowRemedy: trigger.slowRemedy };
  const declaredDirs = groups?.map(({ dir }) => dir);
  requireSomethingToTest(config.directory, declaredDirs);
  const ours = [machine.scratch, config.cacheDir ?? [], reportPaths(reportDir)].flat();
  const excluded = ours.map((path) => realPath(path) ?? path);
  const inspecting: InspectOptions = {
    ...machine,
    startDirectory: config.directory,
    declaredDirs,
    filter,
  };
  const headRoot = realpathSync.native(config.directory);
  const [ofHead, history] = await Promise.all([
    inspect(headRoot, inspecting),
    readHistory(config, trigger, machine),
  ]);
  const { repository, commits, prefix, workingTree } = history;
  const siblings = repository ? await siblingsIn(repository) : [];
  const isCompared = repository !== undefined && workingTree !== undefined;
  const generatedAtHead = isCompared ? await generatedFiles(headRoot, repository) : [];

  async function filesOf(
    root: string,
    first: Inspection,
    treeish: string | undefined,
    generated: string[],
  ): Promise<Omit<VersionFacts, 'logs' | 'progress' | 'notes'>> {
    const reach = reachOf({ root, prefix });
    if (reach.missingCode.length > 0) throw new UserError(reach.missingCode.join(' '));
    const id = treeish && (await repository?.contentId(treeish, reach.paths));
    const tree = id && [withContentOf(id, root, generated), ...(history.gaps ?? [])].join('\0');

    const source = { name: first.package, root, prefix, excluded };
    let inspection = first;
    if (first.wantsBootstrap && hasBootstrap(root)) {
      const r = new RLauncher(first, machine.scratch, machine.signal);
      source.root = await bootstrap(source, r, buildLimitMs(config.timeoutMinutes));
      // `bootstrap.R` may have written any part of the package.
      inspection = await inspect(source.root, inspecting);
    }
    return {
      source,
      reach,
      tree,
      inspection: { ...inspection, siblings: pathsToSiblings(siblings, prefix) },
    };
  }

  const openHead = once(async (): Promise<Version> => {
    const files = await filesOf(headRoot, ofHead, workingTree, generatedAtHead);
    const logs = new Logs(join(reportDir, 'logs'), mask);
    const facts = { ...files, logs, progress, notes: [] };
    return buildVersion(facts, (built) => makePlan(built, choice), setting);
  });

  async function openBase(): Promise<Version> {
    if (!repository || commits.base === undefined) throw new UserError('there is none.');
    const root = await extractBase(repository, commits.base, machine.scratch, history.reached);
    if (!hasAnythingToTest(root, declaredDirs)) {
      throw new UserError('it has no package in this directory.');
    }
    const lent = lendToBase(generatedAtHead, headRoot, root);
    const files = await filesOf(root, await inspect(root, inspecting), commits.base, lent);
    const logs = new Logs(join(reportDir, 'logs', 'base'), mask);
    const notes = lentNotes(lent, prefix);
    const planFor = async (built: Inspection): Promise<Plan> =>
      makeBasePlan(built, choice, (await openHead()).plan);
    return buildVersion(
      { ...files, logs, progress: asBaseProgress(progress), notes },
      planFor,
      setting,
    );
  }

  async function lentFiles(): Promise<string[]> {
    const { base } = commits;
    if (!repository || base === undefined || generatedAtHead.length === 0) return [];
    const entries = await repository.neededEntries(base, [prefix]);
    const tracked = new Set(entries.map(({ path }) => path));
    return generatedAtHead.filter((file) => !tracked.has(prefix + file));
  }

  return { history, choice, siblings, lentFiles, openHead, openBase: once(openBase) };
}
