import type { Config } from '../config/config.js';
import type { Inspection } from '../plan/inspection.js';
import type { Plan } from '../plan/plan.js';
import type { Progress } from '../progress.js';
import type { Environment } from '../text/secrets.js';
import type { Logs } from '../system/logs.js';
import { libraryList } from '../system/platform.js';
import { extend, forR, type TaskContext } from './r-job.js';
import type { SourceHints } from './source-hints.js';

/** One side of the comparison, ready to be installed and tested. */
export interface Subject {
  /** The package's files, which are only read. */
  root: string;
  /** From the repository's root to the package: empty, or ending in a slash. */
  prefix: string;
  inspection: Inspection;
  plan: Plan;
  hints: SourceHints;
  config: Config;
  scratch: string;
  logs: Logs;
  progress: Progress;
  signal: AbortSignal;
}

/** The package in a temporary library. */
export interface Installation {
  /** The copy that it was built from. */
  source: string;
  library: string;
  instrumented: boolean;
  /** Variables that its tests need. */
  env: Environment;
}

/** All three are set, so that a library which renv or .Rprofile hides stays hidden. */
export function librariesOf({ inspection }: Subject, ...first: string[]): Environment {
  const list = libraryList([...first, ...inspection.libraries], process.platform);
  return { R_LIBS: list, R_LIBS_USER: list, R_LIBS_SITE: list };
}

/** R's temporary files go under ours, so that a killed R leaves none behind. */
export function contextOf(subject: Subject, overrides: Environment = {}): TaskContext {
  const { inspection, scratch, signal } = subject;
  const env = extend(inspection.env, {
    ...librariesOf(subject),
    TMPDIR: forR(scratch),
    ...overrides,
  });
  return { rBin: inspection.rBin, env, scratch, signal };
}
