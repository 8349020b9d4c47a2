// Finds each function of the base again in the head, wherever it is and whatever it is called.
import { groupsOf, keyOf, unique } from '../../shared/collections.js';
import { isRSource } from '../../shared/file-kinds.js';
import type { FileCode, Routine } from '../../shared/model.js';
import type { LineMap } from '../line-map.js';
import { takePairs } from '../pairing.js';
import { renameFinder } from '../renames.js';

export interface PlacedRoutine extends Routine {
  file: string;
}

export interface RoutinePair {
  old: PlacedRoutine;
  now: PlacedRoutine;
}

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

function takeRenamed(olds: Set<PlacedRoutine>, news: Set<PlacedRoutine>): RoutinePair[] {
  const candidatesFor = renameFinder(news, hashesOf);
  return [...olds].flatMap((old) => {
    const now = candidatesFor(unique(hashesOf(old))).find((other) => news.has(other));
    if (!now) return [];
    olds.delete(old);
    news.delete(now);
    return [{ old, now }];
  });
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
  const nameOf = ({ name, file }: PlacedRoutine): string => keyOf(name, isRSource(file));
  // Each module of a project may have a `server`, so such a name alone says nothing.
  const namesakes = [olds, news].flatMap((side) => groupsOf(side, nameOf));
  const shared = new Set(
    namesakes
      .filter((same) => unique(same.map(({ file }) => file)).length > 1)
      .map(([first]) => nameOf(first)),
  );
  const isTelling = (routine: PlacedRoutine): boolean =>
    routine.name !== '' && !shared.has(nameOf(routine));
  const takeByName = (accepts?: typeof shareStatement): RoutinePair[] => [
    ...take((routine, file) => keyOf(nameOf(routine), file), accepts),
    ...take((routine) => (isTelling(routine) ? nameOf(routine) : undefined), accepts),
  ];
  // Bodies come before names: a function that becomes a generic leaves its body to a method.
  return [
    take((routine, file) => keyOf(nameOf(routine), file, contentOf(routine))),
    take((routine) => keyOf(nameOf(routine), contentOf(routine))),
    take((routine, file) => keyOf(file, contentOf(routine))),
    take(contentOf),
    takeByName(shareStatement),
    takeRenamed(olds, news),
    takeByName(),
  ].flat();
}
