// What a plain and an instrumented build have in common.
import { mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import {
  copyRepositoryAround,
  isNotOfPackage,
  type PackageSource,
} from '../../input/checkout/copy.js';
import type { Reach } from '../../input/checkout/reach.js';
import type { Inspection } from '../../input/plan/inspection.js';
import { mayBeReadByTests } from '../../shared/file-kinds.js';
import type { Settings } from '../../shared/launch/r-job.js';
import type { Launch, RLauncher } from '../../shared/launch/r-launcher.js';
import type { Progress } from '../../shared/progress.js';
import { copyTree, copyWritable } from '../../shared/system/copy-tree.js';
import { shareIfLarge } from '../../shared/system/large-files.js';
import { Logs } from '../../shared/system/logs.js';
import { cleanText } from '../../shared/text/clean.js';
import type { Environment } from '../../shared/text/secrets.js';
import type { BuiltSources } from './sources.js';

const SHORTEST_LIMIT_MINUTES = 20;
export const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface Recipe {
  source: PackageSource;
  sources: BuiltSources;
  reach: Reach;
  inspection: Inspection;
  r: RLauncher;
  logs: Logs;
  progress: Progress;
  /** Whether the instrumented build has help pages. They take long, and few tests read them. */
  withHelp: boolean;
  limitMs: number;
}

export interface BuildDirectory {
  dir: string;
  /** The copy that is built. */
  source: string;
  library: string;
}

/** The package in a temporary library. */
export interface Installation extends Pick<BuildDirectory, 'source' | 'library'> {
  instrumented: boolean;
  /** Variables that its tests need. */
  env: Environment;
  /** Files that take the place of the checkout's, in the copy that tests run in. */
  overlay?: string;
  /** More settings for the probe. */
  settings?: Settings;
}

/** Compiling is no part of a group's time, so a short `timeout` does not apply to it. */
export function buildLimitMs(timeoutMinutes: number): number {
  const minutes = Math.max(timeoutMinutes, SHORTEST_LIMIT_MINUTES);
  return Math.round(Math.min(minutes * 60_000, LONGEST_TIMER_MS));
}

/** A build may change code and settings in place, but has no cause to change large data. */
export function shareLargeData(from: string, to: string, file: string): void {
  if (mayBeReadByTests(file)) shareIfLarge(from, to);
  else copyWritable(from, to);
}

export function newBuildDirectory({ source, sources, reach, r }: Recipe): BuildDirectory {
  const dir = r.newDirectory('build-');
  const library = join(dir, 'library');
  mkdirSync(library);
  // Nothing of a project is built, so its files are only read.
  if (sources.project) return { dir, library, source: sources.root };

  const parent = join(dir, 'source');
  const isInRepository = reach.whileBuilding;
  const copy = isInRepository ? copyRepositoryAround(source, parent) : join(parent, source.name);
  copyTree(sources.root, copy, { omits: isNotOfPackage, place: shareLargeData });
  return { dir, library, source: copy };
}

/** The last `-j` stands, so the user's other flags can stay. */
export const serialMakeFlags = (r: RLauncher): string =>
  `${r.variable('MAKEFLAGS') ?? ''} -j1`.trim();

/** Fortran's modules must be compiled in order, and a Makevars seldom says so. */
export function makeFlags(r: RLauncher, source: string): string {
  const hasFortran = globSync('src/**/*.{f,F,f90,F90,f95,F95}', { cwd: source }).length > 0;
  if (hasFortran) return serialMakeFlags(r);
  return r.variable('MAKEFLAGS') ?? `-j${availableParallelism()}`;
}

/** Runs `R CMD build` or `R CMD INSTALL` in English, and keeps its log. */
export async function runLogged(
  args: [command: 'build' | 'INSTALL', ...string[]],
  launch: Launch,
  { r, limitMs, logs }: Pick<Recipe, 'r' | 'limitMs' | 'logs'>,
): Promise<{ log: string; hasPassed: boolean }> {
  const stop = AbortSignal.timeout(limitMs);
  const exit = await r.command(args, { ...launch, env: { ...launch.env, LANGUAGE: 'C' }, stop });
  r.signal.throwIfAborted();
  const work = args[0] === 'build' ? 'build' : 'installation';
  let log = cleanText(exit.output);
  if (stop.aborted) log += `\nThe ${work} ran out of time. Raise \`timeout\` if it needs longer.`;
  logs.write(`00${args[0].toLowerCase()}`, log);

  return { log, hasPassed: exit.code === 0 };
}
