// What running tests takes, and what the processes of one pass over them share.
import type { PackageSource } from '../../input/checkout/copy.js';
import type { Shard } from '../../input/config/values.js';
import type { Inspection, Packages } from '../../input/plan/inspection.js';
import type { Plan } from '../../input/plan/plan.js';
import type { RLauncher } from '../../shared/launch/r-launcher.js';
import type { Places } from '../../shared/messages/place-checker.js';
import type { Progress } from '../../shared/progress.js';
import type { GroupClock } from '../../shared/system/clock.js';
import type { Logs } from '../../shared/system/logs.js';
import type { Installation } from '../build/recipe.js';
import type { Sources } from '../build/sources.js';
import type { Collector } from './collector.js';

/** One side's tests, ready to be run against any installation of it. */
export interface Suite {
  source: PackageSource;
  sources: Sources;
  filePatterns: Inspection['filePatterns'];
  packages: Packages;
  plan: Plan;
  filter?: string;
  shard?: Shard;
  timeoutMinutes: number;
  /** Whether a framework may start its own worker processes, as it would in a plain run. */
  ownWorkers: boolean;
  r: RLauncher;
  logs: Logs;
  progress: Progress;
}

export interface Pass extends Suite {
  installation: Installation;
  results: Collector;
  places: Places;
  clock: GroupClock;
}
