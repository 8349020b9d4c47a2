// The paths in a run, which are from the repository's root and have forward slashes.
import type { FileCoverage, Group, Place, RanBy, Side, Test } from './model.js';

export function isWithin(file: string | undefined, dir: string | undefined): boolean {
  if (file === undefined || dir === undefined) return false;
  return dir === '' || file === dir || file.startsWith(`${dir}/`);
}

/** It lies in the group's directory, or is one of its scripts. */
export const isOfGroup = (file: string | undefined, { dir, scripts }: Group): boolean =>
  isWithin(file, dir) || scripts.includes(file ?? '');

/** The file may have tests that did not get to run. */
export const isCutShort = (file: string | undefined, { cutShort }: Side): boolean =>
  cutShort.some((path) => isWithin(file, path));

const joined = (prefix: string, path: string): string => (prefix + path).replace(/\/$/, '');

function withFullPath<T extends Place>(prefix: string, item: T): T {
  return item.file === undefined ? item : { ...item, file: joined(prefix, item.file) };
}

export function testFromRepositoryRoot(prefix: string, test: Test): Test {
  const via = test.via && joined(prefix, test.via);
  const problems = test.problems.map((problem) => withFullPath(prefix, problem));
  return withFullPath(prefix, { ...test, via, problems });
}

/** `side` has paths from the package, and `prefix` leads from the repository's root to it. */
export function fromRepositoryRoot(prefix: string, side: Side): Side {
  if (prefix === '') return side;

  const fullPath = (path: string): string => joined(prefix, path);
  const moveFile = <T extends Place>(item: T): T => withFullPath(prefix, item);

  function moveGroup(group: Group): Group {
    const dir = group.dir && fullPath(group.dir);
    return { ...group, dir, scripts: group.scripts.map(fullPath) };
  }

  function moveCoverage(coverage: FileCoverage): FileCoverage {
    const ranBy = coverage.ranBy?.map(([testFile, lines]): RanBy => [fullPath(testFile), lines]);
    return moveFile({ ...coverage, ranBy });
  }

  return {
    ...side,
    groups: side.groups.map(moveGroup),
    tests: side.tests.map((test) => testFromRepositoryRoot(prefix, test)),
    problems: side.problems.map(moveFile),
    definitions: side.definitions.map((definition) =>
      moveFile({ ...definition, ignoredChecks: definition.ignoredChecks?.map(moveFile) }),
    ),
    looseCode: side.looseCode?.map(moveFile),
    coverage: side.coverage?.map(moveCoverage),
    code: side.code?.map(moveFile),
    cutShort: side.cutShort.map(fullPath),
  };
}

/** The file that the framework was running, which is the one to run to see the test again. */
export const entryFile = ({ file, via }: Pick<Test, 'file' | 'via'>): string | undefined =>
  via ?? file;

/** The same file, from the package. */
export const entryInPackage = (test: Test, prefix: string): string =>
  (entryFile(test) ?? '').slice(prefix.length);

/** What selects a group for a run, with its paths from the package. */
export function groupInPackage(
  { name, dir, scripts }: Group,
  prefix: string,
): Pick<Group, 'name' | 'dir' | 'scripts'> {
  const inPackage = (path: string): string => path.slice(prefix.length);
  return { name, dir: dir && inPackage(dir), scripts: scripts.map(inPackage) };
}
