import { groupBy } from '../collections.js';

/** What has no key gets no partner. */
export type KeyOf<T> = (item: T) => string | undefined;

/** Takes from both sets the pairs whose keys are the same. */
export function takePairs<Old, New>(
  olds: Set<Old>,
  news: Set<New>,
  oldKey: KeyOf<Old>,
  newKey: KeyOf<New>,
): { old: Old; now: New }[] {
  if (olds.size === 0) return [];
  // Reversed, so that pop() gives the first.
  const candidates = groupBy([...news].reverse(), newKey);
  candidates.delete(undefined);
  const pairs = [];
  for (const old of [...olds]) {
    const now = candidates.get(oldKey(old))?.pop();
    if (now === undefined) continue;
    olds.delete(old);
    news.delete(now);
    pairs.push({ old, now });
  }
  return pairs;
}
