// What a run leaves in the cache for later ones.
import { type Log, runsOf } from './attempts/attempt.js';
import type { Resolved } from './attempts/resolve.js';
import { sideOf } from './attempts/sides.js';
import type { Workplace } from './sides/perform.js';

/** Only a base that ran in this job is news. */
export async function keepBase(log: Log, { base }: Resolved, place: Workplace): Promise<void> {
  if (base && runsOf(log, 'base')) place.store.keep(await place.openBase(), base);
}

/** GitHub drops an entry that nobody has asked for in seven days, and cannot overwrite one. */
export function askForOwnEntries({ head, store, plans }: Workplace): void {
  for (const plan of [plans.whole, plans.slow && plans.ofPulls]) {
    if (plan) store.refresh({ ...head, plan });
  }
}

/** The head is the base of later pull requests: of those that skip slow groups, and the others. */
export function keepHeadAsBase(log: Log, resolved: Resolved, place: Workplace): void {
  const { head, store, facts, plans } = place;
  const fast = sideOf(log, 'head', facts);
  const isMeasured = !facts.hasSlowSide || sideOf(log, 'slow', facts)?.coverage !== undefined;
  if (!resolved.head || !fast?.coverage || !isMeasured) return;
  if (plans.ofPulls) store.keep({ ...head, plan: plans.ofPulls }, fast);
  store.keep(head, resolved.head);
}

export function keepTimings({ fileSeconds = [] }: Resolved, { store, facts }: Workplace): void {
  const { prefix } = facts;
  const fromPackage = fileSeconds.map(([file, time]) => [file.slice(prefix.length), time] as const);
  store.keepTimings(prefix, new Map(fromPackage));
}
