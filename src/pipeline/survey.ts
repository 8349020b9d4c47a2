// What is known before anything is built: R, the package, its history, and the tests to run.
import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { inspect, type InspectOptions, requirePackage } from '../build/inspect.js';
import type { Config } from '../config/config.js';
import type { Inspection } from '../plan/inspection.js';
import { makeBasePlan, makePlan } from '../plan/make-plan.js';
import type { Choice, Plan } from '../plan/plan.js';
import { asBaseProgress } from '../progress.js';
import { Logs } from '../system/logs.js';
import { UserError } from '../user-error.js';
import { needsDefinitions } from './decisions.js';
import { type History, readHistory } from './history.js';
import type { Machine, Occasion, Outlet } from './surroundings.js';
import { Version } from './version.js';

export interface Survey {
  inspection: Inspection;
  history: History;
  choice: Choice;
  openHead: () => Version;
  openBase: (headPlan: Plan) => Promise<Version>;
}

export async function survey(
  config: Config,
  occasion: Occasion,
  machine: Machine,
  { reportDir, mask, progress }: Outlet,
): Promise<Survey> {
  requirePackage(config.directory);
  const { groups, filter, shard } = config;
  const choice: Choice = { groups, filter, shard, slowRemedy: occasion.slowRemedy };
  const inspecting: InspectOptions = {
    ...machine,
    startDirectory: config.directory,
    declaredDirs: groups?.map(({ dir }) => dir),
    filter,
    definitions: needsDefinitions(config, occasion.revisions),
  };
  const headRoot = realpathSync(config.directory);
  const [inspection, history] = await Promise.all([
    inspect(headRoot, inspecting),
    readHistory(config, occasion, machine),
  ]);
  const { repository, commits, prefix, trees } = history;

  function openHead(): Version {
    const plan = makePlan(inspection, choice);
    const facts = { root: headRoot, prefix, tree: trees.head, inspection, plan };
    const logs = new Logs(join(reportDir, 'logs'), mask);
    return new Version(facts, config, machine, { logs, progress });
  }

  async function openBase(headPlan: Plan): Promise<Version> {
    const root = await repository?.extract(commits.base ?? '', join(machine.scratch, 'base'));
    if (root === undefined || !existsSync(join(root, 'DESCRIPTION'))) {
      throw new UserError('it has no package in this directory.');
    }
    const own = await inspect(root, inspecting);
    const plan = makeBasePlan(own, choice, headPlan);
    const facts = { root, prefix, tree: trees.base, inspection: own, plan };
    const logs = new Logs(join(reportDir, 'logs', 'base'), mask);
    return new Version(facts, config, machine, { logs, progress: asBaseProgress(progress) });
  }

  return { inspection, history, choice, openHead, openBase };
}
