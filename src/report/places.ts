// Tests run on the merge commit, but GitHub shows the pull request's head.
import { LineMap } from '../compare/line-map.js';
import { compareText } from '../shared/collections.js';
import type { Change, Place, Run } from '../shared/model.js';

/** Follows a link to its target. Undefined for a file that the repository does not have. */
export function repositoryPlacer(
  unshown: Run['unshown'] = [],
): <T extends Place>(place: T) => T | undefined {
  const targets = new Map(unshown.map(({ file, target }) => [file, target]));
  return (place) => {
    if (place.file === undefined || !targets.has(place.file)) return place;
    const file = targets.get(place.file);
    return file === undefined ? undefined : { ...place, file };
  };
}

/** Keeps as much of a place as the head has: the line, the file, or nothing. */
export function headPlacer(toHead: Change[]): (place: Place) => Place {
  const lineMap = new LineMap(toHead);
  return ({ file, line, endLine }) => {
    if (file === undefined) return {};
    const movedFile = lineMap.file(file);
    if (movedFile === undefined) return {};
    const first = line === undefined ? undefined : lineMap.line(file, line);
    const last = endLine === undefined ? undefined : lineMap.line(file, endLine);
    const isRange = first !== undefined && last !== undefined && last > first;
    return { file: movedFile, line: first, endLine: isRange ? last : undefined };
  };
}

/**
 * What has no file comes first, as it is the cause of the rest; then the changed files; then by
 * file and line.
 */
export function byUsefulness(changes: Change[] = []): (a: Place, b: Place) => number {
  const changed = new Set(changes.map(({ to }) => to));

  function rank({ file }: Place): number {
    if (file === undefined) return 0;
    return changed.has(file) ? 1 : 2;
  }

  return (a, b) =>
    rank(a) - rank(b) || compareText(a.file, b.file) || (a.line ?? 0) - (b.line ?? 0);
}
