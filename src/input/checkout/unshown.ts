// Which files of a run can be shown. Nothing is annotated or linked in the others.
import { join } from 'node:path';
import { unique } from '../../shared/collections.js';
import { Repository } from '../../shared/git/repository.js';
import type { Run, Side } from '../../shared/model.js';
import type { Checkout } from '../../shared/outcome.js';
import { newDirectory, realPath } from '../../shared/system/directories.js';
import { pathInside } from '../../shared/system/platform.js';
import type { Machine } from '../surroundings.js';

export function filesNamedIn({ tests, problems, coverage = [], code = [] }: Side): string[] {
  const places = [
    ...tests,
    ...tests.flatMap((test) => test.problems),
    ...problems,
    ...coverage,
    ...code,
  ];
  return unique(places.flatMap(({ file }) => file ?? []));
}

export async function unshownFiles(
  side: Side,
  repository: Repository | undefined,
): Promise<Run['unshown']> {
  const tracked = await repository?.trackedFiles().catch(() => undefined);
  if (!repository || !tracked) return undefined;
  const others = filesNamedIn(side).filter((file) => !tracked.has(file));
  if (others.length === 0) return undefined;
  return others.map((file) => {
    const real = realPath(join(repository.root, file));
    const target = real && pathInside(repository.root, real);
    return target && tracked.has(target) ? { file, target } : { file };
  });
}

/** Undefined unless `directory` is in a checkout of that commit. */
export async function checkoutOf(
  commit: string | undefined,
  directory: string,
  machine: Machine,
): Promise<Checkout | undefined> {
  if (commit === undefined) return undefined;
  const context = { ...machine, scratch: newDirectory(machine.scratch, 'page-') };
  const repository = await Repository.open(directory, context).catch(() => undefined);
  if (!repository || (await repository.resolve('HEAD')) !== commit) return undefined;
  return { root: repository.root, tracked: await repository.trackedFiles() };
}
