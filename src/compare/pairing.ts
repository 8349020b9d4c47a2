import { groupBy } from '../shared/collections.js';

// Trying every candidate for every item would take too long where thousands share a key.
const MOST_TRIED = 200;

/** What has no key gets no partner. */
export type KeyOf<T> = (item: T) => string | undefined;

/** Takes from both sets the pairs whose keys are the same, and that `accepts` lets pass. */
export function takePairs<Old, New>(
  olds: Set<Old>,
  news: Set<New>,
  oldKey: KeyOf<Old>,
  newKey: KeyOf<New>,
  accepts: (old: Old, now: New) => boolean = () => true,
): { old: Old; now: New }[] {
  if (olds.size === 0) return [];
  // Reversed, so that taking the first is quick.
  const candidates = groupBy([...news].reverse(), newKey);
  candidates.delete(undefined);
  const pairs = [];
  for (const old of [...olds]) {
    const same: New[] = candidates.get(oldKey(old)) ?? [];
    const now = same.slice(-MOST_TRIED).findLast((other) => accepts(old, other));
    if (now === undefined) continue;
    same.splice(same.lastIndexOf(now), 1);
    olds.delete(old);
    news.delete(now);
    pairs.push({ old, now });
  }
  return pairs;
}
