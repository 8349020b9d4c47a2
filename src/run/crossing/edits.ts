// What a change does to the code and to the tests. R files are compared by their parse trees.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { unique } from '../../shared/collections.js';
import {
  isBesideTests,
  isOfPackage,
  isOfProject,
  isOfTests,
  isOnlyProse,
  isRSource,
} from '../../shared/file-kinds.js';
import { BASE_R_ONLY } from '../../shared/launch/r-launcher.js';
import { describeExit, forR } from '../../shared/launch/r-platform.js';
import { type Change, changedPaths } from '../../shared/model.js';
import { isWithin } from '../../shared/repository-paths.js';
import { UserError } from '../../shared/user-error.js';
import type { Version } from '../sides/version.js';

export interface TopStatement {
  text: string;
  defines?: string;
}

/** What one side has and the other lacks. Its path is from the package. */
export interface Edit {
  file: string;
  /** Of an R file. Absent for any other. */
  statements?: TopStatement[];
  /** The other side has no such file. */
  isWhole: boolean;
}

export interface Edits {
  changesCode: boolean;
  /** Of the files that go with the tests. */
  onlyAtBase: Edit[];
  onlyInHead: Edit[];
  /** Absent for a project, which keeps no function to itself. */
  exported?: Set<string>;
}

/** What `r/tasks/shapes.R` returns. */
interface Shapes {
  files: TopStatement[][];
  exported?: string[];
}

/** Returns a test for paths from the package. All other files go with the code. */
export function goesWithTests(...versions: Version[]): (path: string) => boolean {
  const dirs = versions.flatMap(({ plan, inspection }) => [
    ...plan.groups.flatMap(({ dir }) => (dir === '.' ? [] : (dir ?? []))),
    ...inspection.directories.flatMap(({ dir, framework }) => (framework ? dir : [])),
  ]);
  return (path) => isOfTests(path) || dirs.some((dir) => dir !== '' && isWithin(path, dir));
}

/** By their paths alone, which costs nothing. */
function sortChanges(
  changes: Change[],
  head: Version,
  base: Version,
): Record<'code' | 'tests', Change[]> {
  const { prefix } = head.source;
  const isTest = goesWithTests(head, base);
  const isCode = head.sources.project ? isOfProject : isOfPackage;
  const fromPackage = (path?: string): string | undefined =>
    path && posix.relative(`/${prefix}`, `/${path}`);
  const own = changes.map((change) => ({
    ...change,
    from: fromPackage(change.from),
    to: fromPackage(change.to),
  }));

  const isOfCode = (path: string): boolean =>
    !isTest(path) && !isOnlyProse(path) && (isCode(path) || path.startsWith('../'));
  const isOfSuite = (path: string): boolean => isTest(path) && !isBesideTests(path);
  return {
    code: own.filter((change) => changedPaths([change]).some(isOfCode)),
    tests: own.filter((change) => changedPaths([change]).some(isOfSuite)),
  };
}

export function touchesCodeAndTests(changes: Change[], head: Version, base: Version): boolean {
  const { code, tests } = sortChanges(changes, head, base);
  return code.length > 0 && tests.length > 0;
}

/** A statement that has only moved to another of the files is no edit. */
function editsOf(
  changes: Change[],
  side: 'from' | 'to',
  shapeOf: (side: 'from' | 'to', file: string) => TopStatement[] | undefined,
): Edit[] {
  const other = side === 'from' ? 'to' : 'from';
  const theirs = changes.flatMap((change) => shapeOf(other, change[other] ?? '') ?? []);
  const known = new Set(theirs.map(({ text }) => text));
  return changes.flatMap((change): Edit[] => {
    const file = change[side];
    if (file === undefined) return [];
    const statements = shapeOf(side, file)?.filter(({ text }) => !known.has(text));
    return statements?.length === 0
      ? []
      : [{ file, statements, isWhole: change[other] === undefined }];
  });
}

export async function readEdits(changes: Change[], head: Version, base: Version): Promise<Edits> {
  const { code, tests } = sortChanges(changes, head, base);
  const roots = { from: base.source.root, to: head.source.root };
  const paths = (['from', 'to'] as const).flatMap((side) => {
    const files = [...code, ...tests].flatMap((change) => change[side] ?? []);
    return files.filter(isRSource).map((file) => join(roots[side], file));
  });
  const files = unique(paths).filter(existsSync);
  const settings = { files: files.map(forR), root: forR(base.sources.root) };
  const { result, exit } = await head.r.task<Shapes>('shapes', settings, BASE_R_ONLY);
  if (!result) throw new UserError(`R could not read the changed files: ${describeExit(exit)}.`);

  const shapes = new Map(files.map((path, index) => [path, result.files[index]]));
  const shapeOf = (side: 'from' | 'to', file: string): TopStatement[] | undefined =>
    shapes.get(join(roots[side], file));
  return {
    changesCode: editsOf(code, 'from', shapeOf).length + editsOf(code, 'to', shapeOf).length > 0,
    onlyAtBase: editsOf(tests, 'from', shapeOf),
    onlyInHead: editsOf(tests, 'to', shapeOf),
    exported: base.sources.project ? undefined : result.exported && new Set(result.exported),
  };
}
