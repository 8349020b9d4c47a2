// The plan of each side.
import type { Config } from '../../input/config/config.js';
import { makeBasePlan, makePlan, slowPart } from '../../input/plan/make-plan.js';
import type { Choice, Plan } from '../../input/plan/plan.js';
import type { SideName } from '../attempts/attempt.js';
import type { Version } from './version.js';

export interface Plans {
  choice: Choice;
  whole: Plan;
  /** That of the pull requests which will have this commit as their base, if it is to be cached. */
  ofPulls?: Plan;
  /** The groups that `ofPulls` skips, if there are any. */
  slow?: Plan;
}

export function plansOf(head: Version, choice: Choice, config: Config, isCached: boolean): Plans {
  const whole = head.plan;
  if (!isCached || config.skipSlowGroups !== 'pull-request') return { choice, whole };
  const ofPulls = makePlan(head.inspection, { ...choice, slowRemedy: '' });
  const slow = slowPart(whole, ofPulls);
  return { choice, whole, ofPulls, slow: slow.jobs.length > 0 ? slow : undefined };
}

export function planFor(side: SideName, version: Version, plans: Plans): Plan {
  const { choice, whole, ofPulls = whole, slow } = plans;
  switch (side) {
    case 'head':
      return slow ? ofPulls : whole;
    case 'slow':
      return slow ?? whole;
    case 'base':
      return version.plan;
    case 'sample':
      // The base may have dealt the head's files to another shard.
      return makeBasePlan(version.inspection, { ...choice, shard: undefined }, whole);
  }
}
