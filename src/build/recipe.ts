// What a plain and an instrumented build have in common.
import { mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Environment } from '../text/secrets.js';
import { copyPackage, type PackageSource } from './copy.js';
import type { RLauncher } from './r-launcher.js';

const SHORTEST_LIMIT_MINUTES = 20;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface Recipe {
  source: PackageSource;
  r: RLauncher;
  /** Help pages take long to build, and few tests read them. */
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
}

/** Compiling is no part of a group's time, so a short `timeout` does not apply to it. */
export function buildLimitMs(timeoutMinutes: number): number {
  const minutes = Math.max(timeoutMinutes, SHORTEST_LIMIT_MINUTES);
  return Math.round(Math.min(minutes * 60_000, LONGEST_TIMER_MS));
}

export function newBuildDirectory(source: PackageSource, r: RLauncher): BuildDirectory {
  const dir = r.newDirectory('build-');
  const library = join(dir, 'library');
  mkdirSync(library);
  return { dir, library, source: copyPackage(source, join(dir, 'source')) };
}

/** Nothing is byte-compiled while building: the tests compile what they need, which is quicker. */
export function buildVariables(r: RLauncher, jobs = availableParallelism()): Environment {
  return {
    R_COMPILE_PKGS: '0',
    R_ENABLE_JIT: '0',
    MAKEFLAGS: r.variable('MAKEFLAGS') ?? `-j${jobs}`,
  };
}
