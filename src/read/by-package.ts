// Sorts results by the package that each is of.
import { posix } from 'node:path';
import { groupsOf, type NonEmpty, onlyOne, unique } from '../shared/collections.js';
import type { Run } from '../shared/model.js';

/** `source` is where it was read from. */
export interface Result {
  source: string;
  run: Run;
}

const SCRIPT = /(?:^|\/)tests\/[^/]+$/;
const CODE = /(?:^|\/)R\/[^/]+$/;
const IN_TESTS = /(?:^|\/)(?:inst|tests)(?:\/(?!(?:.*\/)?tests\/).*)?$/;

function directoryAbove(pattern: RegExp, paths: string[]): string | undefined {
  const matching = paths.filter((path) => pattern.test(path));
  return onlyOne(unique(matching.map((path) => path.replace(pattern, ''))));
}

/** Earlier releases did not store the directory, but their paths are from the repository's root. */
function directoryOf({ directory, packageName, head, base }: Run): string | undefined {
  if (directory !== undefined || packageName !== undefined) return directory;
  const groups = [...head.groups, ...(base?.groups ?? [])];
  const scripts = groups.flatMap((group) => group.scripts);
  const measured = (head.coverage ?? []).map(({ file }) => file);
  const dirs = groups.flatMap(({ dir }) => dir ?? []);
  // Of a log without a checkout, the directories are only the usual ones.
  if (!head.tests.some(({ file }) => file) && scripts.length === 0) return undefined;
  const parents = dirs.map((dir) => posix.dirname(dir).replace(/^\.$/, ''));
  return (
    directoryAbove(SCRIPT, scripts) ??
    directoryAbove(CODE, measured) ??
    directoryAbove(IN_TESTS, dirs) ??
    onlyOne(unique(parents))
  );
}

/** A report of several packages is taken apart. Only its own commits have been checked. */
function partsOf({ source, run }: Result): Result[] {
  const parts = run.packages?.map((part) => ({ ...part, commits: run.commits })) ?? [run];
  return parts.map((part) => ({ source, run: { ...part, directory: directoryOf(part) } }));
}

/** For a shard that ran nothing, a run that could not start, and logs without a checkout. */
function likelyDirectory({ packageName, shard }: Run, placed: Run[]): string | undefined {
  const candidates = [
    placed.filter((other) => shard && other.shard?.suite === shard.suite),
    placed.filter((other) => packageName && other.packageName === packageName),
    placed.filter((other) => !packageName || !other.packageName),
  ];
  const closest = candidates.find((runs) => runs.length > 0) ?? [];
  return onlyOne(unique(closest.map(({ directory }) => directory)));
}

export function byPackage(results: Result[]): NonEmpty<Result>[] {
  const parts = results.flatMap(partsOf);
  const runs = parts.map(({ run }) => run);
  const placed = runs.filter(({ directory }) => directory !== undefined);
  const onlyName = onlyOne(unique(runs.flatMap(({ packageName }) => packageName ?? [])));
  return groupsOf(parts, ({ run }) => {
    const directory = run.directory ?? likelyDirectory(run, placed);
    return directory === undefined
      ? `name ${run.packageName ?? onlyName ?? ''}`
      : `in ${directory}`;
  });
}
