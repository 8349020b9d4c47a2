// What the action or the terminal tells the pipeline about the world around it.
import type { CachePlace } from '../run/cache/store.js';
import type { Revisions } from '../shared/git/commits.js';
import type { GitContext } from '../shared/git/repository.js';
import type { Run } from '../shared/model.js';
import type { Progress } from '../shared/progress.js';
import type { Environment, Mask } from '../shared/text/secrets.js';

/** Why this run is made. A terminal has no event, and leaves most of it out. */
export interface Trigger {
  eventName?: string;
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

/** The files of the commit that was tested. */
export interface Checkout {
  root: string;
  /** If it is set, no other file may be shown. */
  tracked?: Set<string>;
}

/** A run that is filled in step by step, so that what is known stands if a later step fails. */
export interface Draft {
  run: Run;
  /** Where its paths start. */
  root: string;
  checkout?: Checkout;
  /** The saved runs that it was merged from. */
  parts?: Run[];
}
