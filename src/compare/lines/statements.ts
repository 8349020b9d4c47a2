// Follows the statements of each function from the base to the head.
import { diffArrays } from 'diff';
import { groupBy } from '../../shared/collections.js';
import type { FileCode, Statement } from '../../shared/model.js';
import type { LineMap } from '../line-map.js';
import { takePairs } from '../pairing.js';
import { matchRoutines, type RoutinePair } from './routines.js';

export interface Origin {
  file: string;
  statement: Statement;
  /** Whether its function gained or lost a statement of the same text, and runs as many of them. */
  isAmbiguous: boolean;
  isReordered: boolean;
}

// Beyond this a function was rewritten, and comparing in order would take too long.
const MOST_EDITS = 1000;

const hashOf = ([hash]: Statement): string => hash;
const runs = ([, , hits]: Statement): boolean => (hits ?? 0) > 0;

interface StatementPair {
  old: Statement;
  now: Statement;
  isReordered?: boolean;
}

function inOrder(olds: Statement[], news: Statement[]): StatementPair[] {
  const parts = diffArrays(olds.map(hashOf), news.map(hashOf), { maxEditLength: MOST_EDITS });
  const pairs: StatementPair[] = [];
  let oldIndex = 0;
  let newIndex = 0;
  for (const { added, removed, count } of parts ?? []) {
    for (let step = 0; step < count; step++) {
      const old = added ? undefined : olds[oldIndex++];
      const now = removed ? undefined : news[newIndex++];
      if (old && now) pairs.push({ old, now });
    }
  }
  return pairs;
}

function pairsWithin({ old, now }: RoutinePair): StatementPair[] {
  const ordered = inOrder(old.statements, now.statements);
  const olds = new Set(old.statements);
  const news = new Set(now.statements);
  for (const pair of ordered) {
    olds.delete(pair.old);
    news.delete(pair.now);
  }
  const reordered = takePairs(olds, news, hashOf, hashOf);
  return [...ordered, ...reordered.map((pair) => ({ ...pair, isReordered: true }))];
}

function ambiguousHashes({ old, now }: RoutinePair): Set<string> {
  const before = groupBy(old.statements, hashOf);
  const ambiguous = [...groupBy(now.statements, hashOf)].filter(([hash, same]) => {
    const earlier: Statement[] = before.get(hash) ?? [];
    return (
      earlier.length !== same.length && same.filter(runs).length >= earlier.filter(runs).length
    );
  });
  return new Set(ambiguous.map(([hash]) => hash));
}

/** For each statement of the head that the base has too, where it was. */
export function originsOf(
  base: FileCode[],
  head: FileCode[],
  lineMap: LineMap,
): Map<Statement, Origin> {
  const origins = new Map<Statement, Origin>();
  for (const routines of matchRoutines(base, head, lineMap)) {
    const ambiguous = ambiguousHashes(routines);
    for (const { old, now, isReordered = false } of pairsWithin(routines)) {
      const isAmbiguous = ambiguous.has(hashOf(old));
      origins.set(now, { file: routines.old.file, statement: old, isAmbiguous, isReordered });
    }
  }
  return origins;
}
