// What an experiment's tests run against.
import { posix } from 'node:path';
import { QUICK_MEMORY } from '../../shared/launch/r-launcher.js';
import { SILENT } from '../../shared/progress.js';
import type { Installation } from '../build/recipe.js';
import type { Version } from '../sides/version.js';
import type { Suite } from '../suite/pass.js';
import type { Selection } from '../suite/run-pass.js';
import { hasSecondCore, type Standbys } from '../suite/standbys.js';
import { crossedVersion } from './crossed-version.js';
import type { Edits } from './edits.js';

export interface Runnable {
  suite: Suite;
  installation: Installation;
  /** Set if some of its runs have started early. */
  standbys?: Standbys;
}

/** One side's tests on the other side's code, and on their own. */
export interface Runnables {
  crossed: Runnable;
  control: () => Promise<Runnable>;
}

/** The output goes to logs of its own, so that the job's log is about the head. */
export function aside({ suite, installation }: Runnable, name: string): Runnable {
  return {
    suite: { ...suite, progress: SILENT, logs: suite.logs.below(name), ownWorkers: false },
    installation: { ...installation, env: { ...QUICK_MEMORY, ...installation.env } },
  };
}

export async function runnablesFor(tests: Version, code: Version): Promise<Runnables> {
  const crossed = crossedVersion(code, await code.installPlain(), tests);
  return {
    crossed: aside(crossed, 'crossed'),
    async control() {
      return aside({ suite: tests, installation: await tests.installPlain() }, 'control');
    },
  };
}

/** A guess, from before the head has results. A wrong one costs time, and changes no result. */
function likelySelection({ plan, inspection }: Version, edits: Edits): Selection | undefined {
  const edited = edits.onlyInHead.map(({ file }) => file);
  for (const { name, dir, scripts, framework = '', skipped } of plan.groups) {
    const pattern = inspection.filePatterns[framework];
    if (pattern === undefined || skipped) continue;
    const inGroup = edited.filter((file) => posix.dirname(file) === dir);
    const files = inGroup.filter((file) => new RegExp(pattern).test(posix.basename(file)));
    if (files.length > 0) {
      return { only: [{ name, dir, scripts }], files: files.toSorted(), workers: 1 };
    }
  }
  return undefined;
}

/** The test of a fix usually fails on the old code, and then needs its control and a second run. */
export async function runnablesForNewTests(
  head: Version,
  base: Version,
  edits: Edits,
  standbys: Standbys,
): Promise<Runnables> {
  const runnables = await runnablesFor(head, base);
  const selection = likelySelection(head, edits);
  if (!selection || !hasSecondCore()) return runnables;

  const crossed = { ...runnables.crossed, standbys };
  const control = { ...(await runnables.control()), standbys };
  for (const { suite, installation } of [crossed, control, crossed]) {
    standbys.start(suite, installation, selection, { warms_up: true });
  }
  return { crossed, control: () => Promise.resolve(control) };
}
