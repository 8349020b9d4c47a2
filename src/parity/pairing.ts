import { groupBy } from '../collections.js';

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
    const index = same.findLastIndex((other) => accepts(old, other));
    const [now] = index < 0 ? [] : same.splice(index, 1);
    if (now === undefined) continue;
    olds.delete(old);
    news.delete(now);
    pairs.push({ old, now });
  }
  return pairs;
}
