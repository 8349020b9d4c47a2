// A function that was renamed and edited is known again by keeping most of its statements.
import { groupBy, groupsOf } from '../shared/collections.js';

// A statement that many functions have says nothing about which of them is meant.
const MOST_HOLDERS = 8;

export const isMostOf = (kept: unknown[], all: unknown[]): boolean => kept.length * 2 > all.length;

/** Returns a function from an old function's statements to its possible new selves, best first. */
export function renameFinder<T>(
  added: Iterable<T>,
  statementsOf: (candidate: T) => string[],
  fewestKept = 1,
): (statements: string[]) => T[] {
  const holdings = [...added].flatMap((candidate) => {
    const own = new Set(statementsOf(candidate));
    const holder = { candidate, own };
    return [...own].map((hash) => ({ hash, holder }));
  });
  const holders = groupBy(holdings, ({ hash }) => hash);

  return (statements) => {
    const ofEach = statements.map((hash) => holders.get(hash) ?? []);
    const telling = ofEach.filter(({ length }) => length <= MOST_HOLDERS).flat();
    const votes = groupsOf(telling, ({ holder }) => holder).sort((a, b) => b.length - a.length);
    return votes.flatMap(([{ holder }]) => {
      const kept = statements.filter((hash) => holder.own.has(hash));
      return kept.length >= fewestKept && isMostOf(kept, statements) ? [holder.candidate] : [];
    });
  };
}
