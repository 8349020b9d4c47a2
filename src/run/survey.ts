// What is known before anything is built: R, the package, its history, and the tests to run.
import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { repositoryRootOf } from '../input/checkout/copy.js';
import { lentNotes, withContentOf } from '../input/checkout/generated.js';
import type { History } from '../input/checkout/history.js';
import { hasBootstrap } from '../input/checkout/reach.js';
import { pathsToSiblings } from '../input/checkout/siblings.js';
import { takeBase, takeHead, type Taken, type TakenHead } from '../input/checkout/taken.js';
import { inspect } from '../input/inspect.js';
import type { Inspection } from '../input/plan/inspection.js';
import { makeBasePlan, makePlan } from '../input/plan/make-plan.js';
import type { Choice, Plan } from '../input/plan/plan.js';
import { requireSomethingToTest, startDirectoryOf } from '../input/project.js';
import type { Setting } from '../input/surroundings.js';
import { RLauncher } from '../shared/launch/r-launcher.js';
import { once } from '../shared/once.js';
import { asBaseProgress } from '../shared/progress.js';
import { Logs } from '../shared/system/logs.js';
import { bootstrap } from './build/bootstrap.js';
import { compilesAlike } from './build/object-reuse.js';
import { buildLimitMs } from './build/recipe.js';
import { buildVersion, type Version, type VersionFacts } from './sides/version.js';

export interface Survey {
  taken: TakenHead;
  history: History;
  choice: Choice;
  openHead: () => Promise<Version>;
  openBase: () => Promise<Version>;
}

export async function survey(setting: Setting): Promise<Survey> {
  const { config, trigger, machine, output } = setting;
  const { groups, filter, shard } = config;
  const choice: Choice = { groups, filter, shard, slowRemedy: trigger.slowRemedy };
  const declaredDirs = groups?.map(({ dir }) => dir);
  const { isTerminal } = trigger;
  requireSomethingToTest(config.directory, declaredDirs, isTerminal);

  const head = await takeHead(setting);
  const { history, prefix } = head;
  const inCheckout = { root: realpathSync.native(config.directory), prefix };
  const startDirectory = head.isProject ? startDirectoryOf(inCheckout) : inCheckout.root;
  const inspecting = {
    ...machine,
    checkout: repositoryRootOf(inCheckout),
    startDirectory,
    declaredDirs,
    filter,
    isTerminal,
  };

  async function filesOf(
    taken: Taken,
    treeish: string | undefined,
  ): Promise<Omit<VersionFacts, 'logs' | 'progress' | 'notes'>> {
    const { root, reach, generated } = taken;
    let inspection = await inspect(taken, inspecting);
    const id = treeish && (await history.repository?.contentId(treeish, reach.paths));
    const tree = id && [withContentOf(id, root, generated), ...(history.gaps ?? [])].join('\0');

    if (inspection.wantsBootstrap && hasBootstrap(root)) {
      const r = new RLauncher(inspection, machine.scratch, machine.signal);
      await bootstrap(taken, r, buildLimitMs(config.timeoutMinutes));
      // `bootstrap.R` may have written any part of the package.
      inspection = await inspect(taken, inspecting);
    }
    const source = { name: inspection.package, root, prefix };
    const siblings = pathsToSiblings(head.siblings, prefix);
    return { source, reach, tree, inspection: { ...inspection, siblings, isTerminal } };
  }

  const openHead = once(async (): Promise<Version> => {
    const files = await filesOf(head, history.workingTree);
    const logs = new Logs(join(output.reportDir, 'logs'), output.mask);
    const facts = { ...files, logs, progress: output.progress, notes: [] };
    return buildVersion(facts, (built) => makePlan(built, choice), setting);
  });

  const openBase = once(async (): Promise<Version> => {
    const taken = await takeBase(head, setting);
    const files = await filesOf(taken, history.commits.base);
    const logs = new Logs(join(output.reportDir, 'logs', 'base'), output.mask);
    const notes = lentNotes(taken.generated, prefix);
    const progress = asBaseProgress(output.progress);
    const facts: VersionFacts = { ...files, logs, progress, notes };
    if (compilesAlike(history.changes ?? [], prefix)) {
      facts.sameSourcesBuild = async () => (await openHead()).installPlain();
    }
    const planFor = async (built: Inspection): Promise<Plan> =>
      makeBasePlan(built, choice, (await openHead()).plan);
    return buildVersion(facts, planFor, setting);
  });

  return { taken: head, history, choice, openHead, openBase };
}
