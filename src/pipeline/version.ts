// One version of the package, the head or the base, with what it takes to build and to test it.
import { install } from '../build/install.js';
import { RLauncher } from '../build/r-launcher.js';
import { buildLimitMs, type Installation, type Recipe } from '../build/recipe.js';
import { hintsFor, type SourceHints } from '../build/source-hints.js';
import type { KeyParts } from '../cache/key.js';
import type { Config } from '../config/config.js';
import type { Inspection } from '../plan/inspection.js';
import type { Plan } from '../plan/plan.js';
import type { DoubtRules } from '../suite/doubts.js';
import type { Suite } from '../suite/pass.js';
import type { Machine } from './surroundings.js';

export interface VersionFacts {
  root: string;
  prefix: string;
  /** Its git tree, if it has one. */
  tree?: string;
  inspection: Inspection;
  plan: Plan;
}

export class Version {
  readonly inspection: Inspection;
  readonly recipe: Recipe;
  readonly suite: Suite;
  readonly doubtRules: DoubtRules;
  private readonly tree?: string;
  private readonly hints: SourceHints;
  private plainBuild?: Promise<Installation>;

  constructor(
    { root, prefix, tree, inspection, plan }: VersionFacts,
    { filter, shard, timeoutMinutes, cacheDir, gates }: Config,
    { scratch, signal }: Machine,
    { logs, progress }: Pick<Suite, 'logs' | 'progress'>,
  ) {
    const testDirs = inspection.directories.map(({ dir }) => dir);
    const excluded = cacheDir === undefined ? [scratch] : [scratch, cacheDir];
    const source = { name: inspection.package, root, prefix, excluded };
    const r = new RLauncher(inspection, scratch, signal);
    this.inspection = inspection;
    this.tree = tree;
    this.hints = hintsFor(root, testDirs);
    this.recipe = {
      source,
      r,
      withHelp: this.hints.usesHelp,
      limitMs: buildLimitMs(timeoutMinutes),
    };
    this.suite = { source, plan, filter, shard, timeoutMinutes, r, logs, progress };
    this.doubtRules = {
      awareOfCovr: this.hints.awareOfCovr,
      warningsFail: gates.failOn.includes('warnings'),
      isShard: shard !== undefined,
    };
  }

  /** Installed once, when it is first needed. */
  installedPlain(): Promise<Installation> {
    if (!this.plainBuild) {
      this.suite.progress.stage(`Installing ${this.inspection.package}`);
      this.plainBuild = install(this.recipe, this.suite.logs);
    }
    return this.plainBuild;
  }

  /** What its measurement is kept under. Without a git tree it is not kept. */
  keyParts(plan = this.suite.plan): KeyParts | undefined {
    const { tree, inspection, hints } = this;
    const { source, filter, shard } = this.suite;
    if (tree === undefined) return undefined;
    return { tree, prefix: source.prefix, plan, filter, shard, flags: hints.flags, inspection };
  }
}
