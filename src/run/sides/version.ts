// One version of the package, the head or the base, with what it takes to build and to test it.
import type { Inspection } from '../../input/plan/inspection.js';
import type { Plan } from '../../input/plan/plan.js';
import type { Setting } from '../../input/surroundings.js';
import { type Launch, RLauncher } from '../../shared/launch/r-launcher.js';
import { once } from '../../shared/once.js';
import { SpareFiles } from '../../shared/system/large-files.js';
import { InstallFailure } from '../build/build-failure.js';
import { install } from '../build/install.js';
import { buildLimitMs, type Installation, type Recipe } from '../build/recipe.js';
import { hintsFor, type SourceHints } from '../build/source-hints.js';
import { buildSources, type BuiltSources, withoutLeftOut } from '../build/sources.js';
import { readWritten, type Written } from '../build/written.js';
import type { Suite } from '../suite/pass.js';

export interface VersionFacts extends Pick<
  Recipe,
  'source' | 'reach' | 'inspection' | 'logs' | 'progress'
> {
  /** Stands for its files in git, if it is there. */
  tree?: string;
  /** What the user should know of how its files were put together. */
  notes: string[];
  /** Makes the head's plain build. Only a base with the head's compiled code has it. */
  sameSourcesBuild?: () => Promise<Installation>;
}

export interface Version extends VersionFacts, Suite {
  hints: SourceHints;
  /** R CMD build refuses it, so nothing can be installed. */
  refusal?: InstallFailure;
  /** The work of these two starts at the first call, and is done once. */
  installPlain: (launch?: Pick<Launch, 'isSpare'>) => Promise<Installation>;
  readTests: () => Promise<Written | undefined>;
}

/** Runs R CMD build, since only that shows which scripts there are to plan for. */
export async function buildVersion(
  facts: VersionFacts,
  planFor: (inspection: Inspection) => Plan | Promise<Plan>,
  { config, machine }: Setting,
): Promise<Version> {
  const { root } = facts.source;
  const { filter, shard, timeoutMinutes, parallel } = config;
  const r = new RLauncher(facts.inspection, machine.scratch, machine.signal);
  const tools = { ...facts, r, limitMs: buildLimitMs(timeoutMinutes) };

  let refusal: InstallFailure | undefined;
  const sources = await buildSources(tools).catch((error: unknown): BuiltSources => {
    if (!(error instanceof InstallFailure)) throw error;
    refusal = error;
    return { root, leftOut: [] };
  });
  const inspection = withoutLeftOut(facts.inspection, sources.leftOut);
  const testDirs = inspection.directories.map(({ dir }) => dir);
  const hints = hintsFor(root, testDirs, sources.project?.codeFiles);
  const recipe = { ...tools, inspection, sources, withHelp: hints.usesHelp };
  const running = { filter, shard, timeoutMinutes, ownWorkers: parallel === 'auto' };
  return {
    ...recipe,
    ...running,
    plan: await planFor(inspection),
    spares: new SpareFiles(r.newDirectory('spare-')),
    hints,
    refusal,
    installPlain: once((launch = {}) => install(recipe, launch, facts.sameSourcesBuild)),
    readTests: once(() => readWritten(recipe)),
  };
}
