// Puts the results of a repeat in the place of earlier ones.
import { isSnapshotOf } from '../../input/checkout/snapshots.js';
import type { Test } from '../../shared/model.js';
import { isWithin } from '../../shared/repository-paths.js';
import { groupsOfFiles, type Results, testKey } from '../suite/results.js';
import type { Scope } from './repeat.js';

/** The directories and the files that `later` ran again, within `scope`. */
function pathsRunAgain(later: Results, scope: Scope): { dirs: string[]; files: string[] } {
  const groups = [...later.reached].filter(([group]) => scope({ group }));
  const files = [...groupsOfFiles(later)].filter(([file, group]) => scope({ group, file }));
  return {
    dirs: groups.flatMap(([, { dir }]) => dir ?? []),
    files: files.map(([file]) => file),
  };
}

/** Times stay those of the earlier pass, so that a group's agrees with its files'. */
export function replaced(earlier: Results, later: Results, scope: Scope): Results {
  const { dirs, files } = pathsRunAgain(later, scope);
  const ranAgain = (path: string): boolean =>
    files.includes(path) || dirs.some((dir) => isWithin(path, dir));
  const isRewritten = (snapshot: string): boolean =>
    ranAgain(snapshot) || files.some((file) => isSnapshotOf(snapshot, file));
  const keptGaps = [...earlier.cutShort].filter((path) => !ranAgain(path));
  const keptSnapshots = [...earlier.snapshots].filter(([file]) => !isRewritten(file));
  const stillTimedOut = [...earlier.timedOut].filter((group) => !scope({ group }));
  const times = new Map(earlier.tests.map((test) => [testKey(test), test.seconds]));
  const withFirstTime = (test: Test): Test => {
    return { ...test, seconds: times.get(testKey(test)) ?? test.seconds };
  };
  return {
    ...earlier,
    tests: [
      ...earlier.tests.filter((test) => !scope(test)),
      ...later.tests.filter(scope).map(withFirstTime),
    ],
    problems: [
      ...earlier.problems.filter((problem) => !scope(problem)),
      ...later.problems.filter(scope),
    ],
    cutShort: new Set([...keptGaps, ...later.cutShort]),
    timedOut: new Set([...stillTimedOut, ...later.timedOut]),
    notes: new Set([...earlier.notes, ...later.notes]),
    reached: new Map([...earlier.reached, ...later.reached]),
    fileGroups: new Map([...earlier.fileGroups, ...later.fileGroups]),
    fileSeconds: new Map([...later.fileSeconds, ...earlier.fileSeconds]),
    groupSeconds: new Map([...later.groupSeconds, ...earlier.groupSeconds]),
    snapshots: new Map([...keptSnapshots, ...later.snapshots]),
  };
}
