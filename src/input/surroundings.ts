// What the action or the terminal tells the pipeline about the world around it.
import type { Revisions } from '../shared/git/commits.js';
import type { GitContext } from '../shared/git/repository.js';
import type { Progress } from '../shared/progress.js';
import type { Environment, Mask } from '../shared/text/secrets.js';
import type { Config } from './config/config.js';

/** Why this run is made. A terminal has no event, and leaves most of it out. */
export interface Trigger {
  eventName?: string;
  /** Advice then names commands to type, and not lines of a workflow. */
  isTerminal?: boolean;
  revisions: Revisions;
  /** How to run slow groups, if this run skips them. */
  slowRemedy?: string;
  cache?: CachePlace;
  /** Whether to measure this commit for the pull requests that will have it as their base. */
  seedsCache?: boolean;
  /** The commit whose results another workflow made. The checkout, if any, is not that commit. */
  publishesFor?: string;
  auth?: GitContext['auth'];
}

/** Where programs run. */
export interface Machine {
  env: Environment;
  /** Where relative paths start, and the repository's root if there is no git. */
  cwd: string;
  /** A directory that is deleted when the run ends. */
  scratch: string;
  signal: AbortSignal;
}

/** Where what the run says goes. */
export interface Output {
  reportDir: string;
  mask: Mask;
  progress: Progress;
}

/** A service that keeps the directory's entries from job to job. */
export interface Remote {
  restore(path: string): Promise<void>;
  save(path: string): void;
}

export interface CachePlace {
  dir: string;
  remote?: Remote;
  /** The user named it, and so should hear if it cannot be written. */
  isChosen?: boolean;
}

export interface Setting {
  config: Config;
  trigger: Trigger;
  machine: Machine;
  output: Output;
}
