// Files that lost tests and gained others. Nothing tells which old test lives on in which new one.
import { posix } from 'node:path';
import { groupBy, groupsOf, onlyOne, sum, unique } from '../../shared/collections.js';
import type { LineMap } from '../line-map.js';
import type { TestChange } from './fates.js';
import type { Pair, WrittenTest } from './written-tests.js';

export interface Rewrite {
  /** As the head names it. */
  file: string;
  gone: TestChange[];
  added: WrittenTest[];
  /** Tests that stay, and make more checks. */
  grown: Pair[];
}

const stemOf = (file: string): string => posix.parse(file).name.replace(/^(test|runit)[-_.]?/, '');

/** git calls a file that was moved and rewritten a deleted one. */
function fileFinder(
  pairs: Pair[],
  added: WrittenTest[],
  lineMap: LineMap,
): (file: string) => string {
  const pairsByFile = groupBy(pairs, ({ old }) => old.file);
  const back = lineMap.reversed();
  const files = unique(added.flatMap(({ file }) => file ?? []));
  const byStem = groupBy(
    files.filter((file) => back.file(file) === undefined),
    stemOf,
  );
  return (file) => {
    const destinations = groupsOf(pairsByFile.get(file) ?? [], ({ now }) => now.file);
    const namesake = onlyOne(byStem.get(stemOf(file)) ?? []);
    return lineMap.file(file) ?? namesake ?? onlyOne(destinations)?.[0].now.file ?? file;
  };
}

export const gainedChecks = (grown: Pair[]): number =>
  sum(grown.map(({ old, now }) => now.checks - old.checks));

/** `grown` are the pairs whose further checks no old test accounts for. */
export function rewritesOf(
  changes: TestChange[],
  added: WrittenTest[],
  { pairs, grown }: { pairs: Pair[]; grown: Pair[] },
  lineMap: LineMap,
): Rewrite[] {
  const fileNow = fileFinder(pairs, added, lineMap);
  const addedByFile = groupBy(added, ({ file }) => file);
  const grownByFile = groupBy(grown, ({ now }) => now.file);
  const gone = changes.filter(({ fate, was }) => fate === 'gone' && was.file !== undefined);
  const byOldFile = groupBy(gone, ({ was }) => was.file ?? '');
  const rewrites = [...groupBy(byOldFile, ([file]) => fileNow(file))].map(
    ([file, parts]): Rewrite => ({
      file,
      gone: parts.flatMap(([, own]) => own),
      added: addedByFile.get(file) ?? [],
      grown: grownByFile.get(file) ?? [],
    }),
  );
  return rewrites.filter((rewrite) => rewrite.added.length + rewrite.grown.length > 0);
}
