import type { Revisions } from '../git/commits.js';
import type { GitContext } from '../git/repository.js';
import type { Run } from '../model.js';
import type { Progress } from '../progress.js';
import type { Environment, Mask } from '../text/secrets.js';

/** What the action or the terminal tells the pipeline about the world around it. */
export interface Setting {
  env: Environment;
  /** Where relative paths start, and the repository's root if there is no git. */
  cwd: string;
  reportDir: string;
  revisions: Revisions;
  /** How to run slow groups, if this run skips them. */
  slowRemedy?: string;
  /** Whether pull requests will later have this commit as their base. */
  becomesBase: boolean;
  /** The commit whose results are published from another workflow. The checkout, if any, is not that commit. */
  publishesFor?: string;
  auth?: GitContext['auth'];
  mask: Mask;
  progress: Progress;
  signal: AbortSignal;
}

/** A run that is filled in step by step, so that what is known stands if a later step fails. Its paths start at `root`. */
export interface Draft {
  run: Run;
  root: string;
}
