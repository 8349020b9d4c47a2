// One version of the package, the head or the base, with what it takes to build and to test it.
import type { PackageSource } from '../build/copy.js';
import { install } from '../build/install.js';
import { codeLeftOut } from '../build/left-out.js';
import type { Reach } from '../build/reach.js';
import { buildLimitMs, type Installation, type Recipe } from '../build/recipe.js';
import { hintsFor, type SourceHints } from '../build/source-hints.js';
import { readWritten, type Written } from '../build/written.js';
import type { KeyParts } from '../cache/key.js';
import type { Config } from '../config/config.js';
import { RLauncher } from '../launch/r-launcher.js';
import { once } from '../once.js';
import type { Inspection } from '../plan/inspection.js';
import type { Plan } from '../plan/plan.js';
import type { Suite } from '../suite/pass.js';
import type { Machine } from '../surroundings.js';

export interface VersionFacts {
  root: string;
  prefix: string;
  reach: Reach;
  /** Stands for its files in git, if it is there. */
  tree?: string;
  inspection: Inspection;
  plan: Plan;
  /** What the user should know of how its files were put together. */
  notes?: string[];
}

export interface Version extends Pick<VersionFacts, 'inspection' | 'tree'> {
  notes: string[];
  recipe: Recipe;
  suite: Suite;
  hints: SourceHints;
  /** The work of these two starts at the first call, and is done once. */
  installPlain: () => Promise<Installation>;
  readTests: () => Promise<Written | undefined>;
}

export function ownDirectories(scratch: string, cacheDir: string | undefined): string[] {
  return cacheDir === undefined ? [scratch] : [scratch, cacheDir];
}

export function versionOf(
  { root, prefix, reach, tree, inspection, plan, notes = [] }: VersionFacts,
  { filter, shard, timeoutMinutes, cacheDir, parallel }: Config,
  { scratch, signal }: Machine,
  output: Pick<Suite, 'logs' | 'progress'>,
): Version {
  const { directories, leftOut, covrOptions } = inspection;
  const source: PackageSource = {
    name: inspection.package,
    root,
    prefix,
    excluded: ownDirectories(scratch, cacheDir),
    ignored: codeLeftOut(leftOut).map(({ path }) => path),
  };
  const r = new RLauncher(inspection, scratch, signal);
  const testDirs = directories.map(({ dir }) => dir);
  const hints = hintsFor(root, testDirs);
  const limitMs = buildLimitMs(timeoutMinutes);
  const ownWorkers = parallel === 'auto';
  const recipe = { source, reach, r, withHelp: hints.usesHelp, limitMs, covrOptions };
  return {
    inspection,
    tree,
    notes,
    hints,
    recipe,
    suite: { source, plan, filter, shard, timeoutMinutes, ownWorkers, r, ...output },
    installPlain: once(() => install(recipe, output.logs)),
    readTests: once(() => readWritten(source, inspection, r)),
  };
}

/** What a measurement is kept under. Without a git tree it is not kept. */
export function keyPartsOf(version: Version, plan = version.suite.plan): KeyParts | undefined {
  const { tree, inspection, hints } = version;
  const { source, filter, shard } = version.suite;
  if (tree === undefined) return undefined;
  return { tree, prefix: source.prefix, plan, filter, shard, flags: hints.flags, inspection };
}
