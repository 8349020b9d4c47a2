// One version of the package, the head or the base, with what it takes to build and to test it.
import type { PackageSource } from '../../input/checkout/copy.js';
import type { Reach } from '../../input/checkout/reach.js';
import type { Config } from '../../input/config/config.js';
import type { Inspection } from '../../input/plan/inspection.js';
import type { Plan } from '../../input/plan/plan.js';
import type { Machine } from '../../input/surroundings.js';
import { RLauncher } from '../../shared/launch/r-launcher.js';
import { once } from '../../shared/once.js';
import { InstallFailure } from '../build/build-failure.js';
import { install } from '../build/install.js';
import { buildLimitMs, type Installation, type Recipe } from '../build/recipe.js';
import { hintsFor, type SourceHints } from '../build/source-hints.js';
import { buildSources, type Sources, withoutLeftOut } from '../build/sources.js';
import { readWritten, type Written } from '../build/written.js';
import type { KeyParts } from '../cache/key.js';
import type { Suite } from '../suite/pass.js';

export interface VersionFacts {
  root: string;
  prefix: string;
  /** Directories and files of ours that may lie inside it. */
  excluded: string[];
  reach: Reach;
  /** Stands for its files in git, if it is there. */
  tree?: string;
  inspection: Inspection;
  makePlan: (inspection: Inspection) => Plan | Promise<Plan>;
  /** What the user should know of how its files were put together. */
  notes?: string[];
}

export interface Version extends Pick<VersionFacts, 'inspection' | 'tree'> {
  notes: string[];
  recipe: Recipe;
  suite: Suite;
  hints: SourceHints;
  /** R CMD build refuses it, so nothing can be installed. */
  refusal?: InstallFailure;
  /** The work of these two starts at the first call, and is done once. */
  installPlain: () => Promise<Installation>;
  readTests: () => Promise<Written | undefined>;
}

async function tryBuild(
  building: Promise<Sources>,
  root: string,
): Promise<{ sources: Sources; refusal?: InstallFailure }> {
  try {
    return { sources: await building };
  } catch (error) {
    if (!(error instanceof InstallFailure)) throw error;
    return { sources: { root, leftOut: [] }, refusal: error };
  }
}

/** Runs R CMD build, since only that shows which scripts there are to plan for. */
export async function buildVersion(
  facts: VersionFacts,
  { filter, shard, timeoutMinutes, parallel }: Config,
  { scratch, signal }: Machine,
  { logs, progress }: Pick<Suite, 'logs' | 'progress'>,
): Promise<Version> {
  const { root, prefix, excluded, reach, tree, notes = [] } = facts;
  const { package: name, directories, covrOptions, filePatterns } = facts.inspection;
  const source: PackageSource = { name, root, prefix, excluded };
  const r = new RLauncher(facts.inspection, scratch, signal);
  const limitMs = buildLimitMs(timeoutMinutes);

  const building = buildSources(source, facts.inspection, { r, logs, progress, limitMs });
  const { sources, refusal } = await tryBuild(building, root);
  const inspection = withoutLeftOut(facts.inspection, sources.leftOut);
  const plan = await facts.makePlan(inspection);

  const testDirs = directories.map(({ dir }) => dir);
  const hints = hintsFor(root, testDirs, sources.project?.codeFiles);
  const withHelp = hints.usesHelp;
  const recipe = { source, sources, reach, r, withHelp, limitMs, covrOptions };
  const running = { filter, shard, timeoutMinutes, ownWorkers: parallel === 'auto' };
  return {
    inspection,
    tree,
    notes,
    hints,
    refusal,
    recipe,
    suite: {
      source,
      sources,
      filePatterns,
      packages: inspection,
      plan,
      r,
      logs,
      progress,
      ...running,
    },
    installPlain: once(() => install(recipe, logs)),
    readTests: once(() => readWritten(root, inspection, sources, r)),
  };
}

/** What a measurement is kept under. Without a git tree it is not kept. */
export function keyPartsOf(version: Version, plan = version.suite.plan): KeyParts | undefined {
  const { tree, inspection, hints } = version;
  const { source, filter, shard } = version.suite;
  if (tree === undefined) return undefined;
  return { tree, prefix: source.prefix, plan, filter, shard, flags: hints.flags, inspection };
}
