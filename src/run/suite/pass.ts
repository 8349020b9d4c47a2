// What running tests takes, and what the processes of one pass over them share.
import type { Shard } from '../../input/config/values.js';
import type { Plan } from '../../input/plan/plan.js';
import type { Places } from '../../shared/messages/place-checker.js';
import type { GroupClock } from '../../shared/system/clock.js';
import { SpareFiles } from '../../shared/system/large-files.js';
import type { Installation, Recipe } from '../build/recipe.js';
import type { Collector } from './collector.js';

/** One side's tests, ready to be run against any installation of it. */
export interface Suite extends Recipe {
  plan: Plan;
  filter?: string;
  shard?: Shard;
  timeoutMinutes: number;
  /** Whether a framework may start its own worker processes, as it would in a plain run. */
  ownWorkers: boolean;
  spares: SpareFiles;
}

export interface Pass extends Suite {
  installation: Installation;
  results: Collector;
  places: Places;
  clock: GroupClock;
}
