// Finds the files of a run that GitHub cannot show, so that nothing is annotated or linked there.
import { join } from 'node:path';
import { unique } from '../../shared/collections.js';
import type { Repository } from '../../shared/git/repository.js';
import type { Run, Side } from '../../shared/model.js';
import { realPath } from '../../shared/system/directories.js';
import { pathInside } from '../../shared/system/platform.js';

function filesNamedIn({ tests, problems, coverage = [] }: Side): string[] {
  const places = [...tests, ...tests.flatMap((test) => test.problems), ...problems, ...coverage];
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
