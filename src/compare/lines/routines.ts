// Finds each function of the base again in the head, wherever it is and whatever it is called.
import { groupBy, keyOf, unique } from '../../shared/collections.js';
import type { FileCode, Routine } from '../../shared/model.js';
import type { LineMap } from '../line-map.js';
import { takePairs } from '../pairing.js';

export interface PlacedRoutine extends Routine {
  file: string;
}

export interface RoutinePair {
  old: PlacedRoutine;
  now: PlacedRoutine;
}

// A statement that many functions have says nothing about which of them is meant.
const MOST_HOLDERS = 8;

const hashesOf = ({ statements }: Routine): string[] => statements.map(([hash]) => hash);
const contentOf = (routine: Routine): string => hashesOf(routine).join();

function shareStatement(old: Routine, now: Routine): boolean {
  const hashes = new Set(hashesOf(old));
  return hashesOf(now).some((hash) => hashes.has(hash));
}

function placed(code: FileCode[]): PlacedRoutine[] {
  return code.flatMap(({ file, routines }) => {
    const withCode = routines.filter(({ statements }) => statements.length > 0);
    return withCode.map((routine) => ({ ...routine, file }));
  });
}

/** A function that was renamed and edited keeps most of its statements. */
function takeMostlyAlike(olds: Set<PlacedRoutine>, news: Set<PlacedRoutine>): RoutinePair[] {
  const holdings = [...news].flatMap((now) => unique(hashesOf(now)).map((hash) => ({ hash, now })));
  const holders = groupBy(holdings, ({ hash }) => hash);
  const pairs: RoutinePair[] = [];
  for (const old of olds) {
    const hashes = unique(hashesOf(old));
    const telling = hashes
      .map((hash) => holders.get(hash) ?? [])
      .filter(({ length }) => length <= MOST_HOLDERS);
    const votes = groupBy(
      telling.flat().filter(({ now }) => news.has(now)),
      ({ now }) => now,
    );
    const [best] = [...votes.values()].sort((a, b) => b.length - a.length);
    if (!best) continue;
    const [{ now }] = best;
    const theirs = new Set(hashesOf(now));
    const shared = hashes.filter((hash) => theirs.has(hash));
    if (shared.length * 2 <= hashes.length) continue;
    olds.delete(old);
    news.delete(now);
    pairs.push({ old, now });
  }
  return pairs;
}

export function matchRoutines(base: FileCode[], head: FileCode[], lineMap: LineMap): RoutinePair[] {
  const olds = new Set(placed(base));
  const news = new Set(placed(head));
  const take = (
    key: (routine: PlacedRoutine, file?: string) => string | undefined,
    accepts?: (old: Routine, now: Routine) => boolean,
  ): RoutinePair[] =>
    takePairs(
      olds,
      news,
      (old) => key(old, lineMap.file(old.file)),
      (now) => key(now, now.file),
      accepts,
    );
  // An R function and the C function behind it often have one name.
  const nameOf = ({ name, file }: PlacedRoutine): string => keyOf(name, /\.[RrSsq]$/.test(file));
  const takeByName = (accepts?: typeof shareStatement): RoutinePair[] => [
    ...take((routine, file) => keyOf(nameOf(routine), file), accepts),
    ...take((routine) => (routine.name === '' ? undefined : nameOf(routine)), accepts),
  ];
  // Bodies come before names: a function that becomes a generic leaves its body to a method.
  return [
    take((routine, file) => keyOf(nameOf(routine), file, contentOf(routine))),
    take((routine) => keyOf(nameOf(routine), contentOf(routine))),
    take((routine, file) => keyOf(file, contentOf(routine))),
    take(contentOf),
    takeByName(shareStatement),
    takeMostlyAlike(olds, news),
    takeByName(),
  ].flat();
}
