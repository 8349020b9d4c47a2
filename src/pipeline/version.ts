// One version of the package, the head or the base, with what it takes to build and to test it.
import type { PackageSource } from '../build/copy.js';
import { install } from '../build/install.js';
import { codeLeftOut, leftOutNotes, unbuiltFailureNotes } from '../build/left-out.js';
import { RLauncher } from '../launch/r-launcher.js';
import type { Reach } from '../build/reach.js';
import { buildLimitMs, type Installation, type Recipe } from '../build/recipe.js';
import { hintsFor, type SourceHints } from '../build/source-hints.js';
import { readWritten, type Written } from '../build/written.js';
import type { KeyParts } from '../cache/key.js';
import type { Config } from '../config/config.js';
import type { Side } from '../model.js';
import type { Inspection } from '../plan/inspection.js';
import type { Plan } from '../plan/plan.js';
import { entryFile } from '../repository-paths.js';
import type { DoubtRules } from '../suite/doubts.js';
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

export function ownDirectories(scratch: string, cacheDir: string | undefined): string[] {
  return cacheDir === undefined ? [scratch] : [scratch, cacheDir];
}

export class Version {
  readonly inspection: Inspection;
  readonly notes: string[];
  readonly recipe: Recipe;
  readonly suite: Suite;
  readonly rules: Omit<DoubtRules, 'directories'>;
  private readonly tree?: string;
  readonly hints: SourceHints;
  private writtenTests?: Promise<Written | undefined>;
  private plainBuild?: Promise<Installation>;

  constructor(
    { root, prefix, reach, tree, inspection, plan, notes = [] }: VersionFacts,
    { filter, shard, timeoutMinutes, cacheDir, gates, parallel }: Config,
    { scratch, signal }: Machine,
    output: Pick<Suite, 'logs' | 'progress'>,
  ) {
    const { directories, leftOut, covrOptions } = inspection;
    const source: PackageSource = {
      name: inspection.package,
      root,
      prefix,
      excluded: ownDirectories(scratch, cacheDir),
      ignored: codeLeftOut(leftOut).map(({ path }) => path),
    };
    const r = new RLauncher(inspection, scratch, signal);
    const hints = hintsFor(
      root,
      directories.map(({ dir }) => dir),
    );
    const limitMs = buildLimitMs(timeoutMinutes);
    const ownWorkers = parallel === 'auto';
    this.inspection = inspection;
    this.notes = notes;
    this.tree = tree;
    this.hints = hints;
    this.recipe = { source, reach, r, withHelp: hints.usesHelp, limitMs, covrOptions };
    this.suite = { source, plan, filter, shard, timeoutMinutes, ownWorkers, r, ...output };
    this.rules = {
      awareOfCovr: hints.awareOfCovr,
      warningsFail: gates.failOn.includes('warnings'),
      isShard: shard !== undefined,
    };
  }

  /** Starts to read the tests from their source, which goes on beside the build. */
  readTests(): void {
    this.writtenTests ??= readWritten(this.suite.source, this.inspection, this.suite.r);
  }

  /** Undefined unless `readTests` was called. */
  async written(): Promise<Written | undefined> {
    return this.writtenTests;
  }

  async unreadTestsNotes(): Promise<string[]> {
    if (!this.writtenTests || (await this.writtenTests)) return [];
    return ["R could not read the tests' source, so they are compared by their names alone."];
  }

  async doubtRules(): Promise<DoubtRules> {
    const written = await this.written();
    return { ...this.rules, directories: written?.directories ?? [] };
  }

  leftOutNotes(): string[] {
    return leftOutNotes(this.suite.source, this.inspection.leftOut, this.hints.files);
  }

  failureNotes({ tests }: Side): string[] {
    const failed = tests.filter(({ status }) => status === 'failed');
    const files = failed.flatMap((test) => entryFile(test) ?? []);
    if (files.length === 0) return [];
    const unbuilt = unbuiltFailureNotes(this.suite.source.prefix, this.inspection.leftOut, files);
    return [...unbuilt, ...this.recipe.reach.unserved];
  }

  /** Installed once, when it is first needed. */
  installedPlain(): Promise<Installation> {
    if (!this.plainBuild) this.suite.progress.stage(`Installing ${this.inspection.package}`);
    return this.startPlainBuild();
  }

  /** For when it will be needed, and a core is idle until then. */
  startPlainBuild(): Promise<Installation> {
    this.plainBuild ??= install(this.recipe, this.suite.logs);
    // Its failure is dealt with when its turn comes.
    this.plainBuild.catch(() => undefined);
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
