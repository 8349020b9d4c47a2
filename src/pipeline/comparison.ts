// The steps that need both the head and the base.
import { compilesAlike } from '../build/object-reuse.js';
import { Store } from '../cache/store.js';
import type { Run } from '../model.js';
import type { Evidence } from '../parity/lines/changed-code.js';
import type { Progress } from '../progress.js';
import { sampleBase } from './base-sample.js';
import { type Base, NO_BASE, startBase } from './base.js';
import { findVarying } from './chance.js';
import type { Head } from './head.js';
import type { Survey } from './survey.js';
import type { Version } from './version.js';
import { markWhatRan } from './what-ran.js';

export function startOwnBase(
  surveyed: Survey,
  version: Version,
  head: Head,
  store: Store,
): Promise<Base> {
  const { changes = [], prefix, commits } = surveyed.history;
  const headBuild = head.instrumentedBuild;
  const sameSourcesBuild = compilesAlike(changes, prefix) ? headBuild : undefined;
  const starting = startBase({
    open: () => surveyed.openBase(version.suite.plan),
    commit: commits.base ?? '',
    head: version,
    covrOptions: headBuild && { spans: surveyed.choice.shard !== undefined, sameSourcesBuild },
    store,
  });
  // Its failure is dealt with when its turn comes, which is never if the head does not install.
  starting.catch(() => undefined);
  return starting;
}

/** What the head's and the base's results give when they are put side by side. */
export async function compareSides(
  run: Run,
  sides: { head: Head; base: Base; version: Version; evidence: Map<string, Evidence> },
  surveyed: Survey,
  progress: Progress,
): Promise<void> {
  const { head, base, version, evidence } = sides;
  const { changes, prefix, isUnchanged } = surveyed.history;
  if (changes === undefined || !head.installs) return;
  if (isUnchanged) {
    if (!run.base) run.baseSample = run.head.tests.filter(({ status }) => status === 'failed');
    return;
  }
  if (run.base) {
    const comparison = { base: run.base, head: run.head, changes, prefix };
    run.varying = await findVarying(comparison, { head, base }, progress);
    markWhatRan(run, evidence, prefix, version.hints.startingProcesses);
  }
  // A shard's base lacks the files that were dealt to other shards there.
  if (base === NO_BASE || (run.base && run.shard && !base.isCached)) {
    const open = (): Promise<Version> => surveyed.openBase(version.suite.plan);
    await sampleBase(run, run.base?.tests ?? [], open, progress);
  }
}

/** A cached base was green when it ran. If it fails today, it is measured anew. */
export async function baseOfToday(
  run: Run,
  base: Base,
  surveyed: Survey,
  version: Version,
  head: Head,
): Promise<Base> {
  if (!base.isCached) return base;
  const { plan, progress } = version.suite;
  await sampleBase(run, [], () => surveyed.openBase(plan), progress);
  if (!run.baseSample?.some(({ status }) => status === 'failed')) return base;
  const noCache = new Store(undefined, (text) => text);
  const anew = await startOwnBase(surveyed, version, head, noCache);
  await anew.test({ workers: 1 });
  await anew.confirm();
  return anew;
}
