// The steps of running the tests: of the head, and of the base if there is one to compare with.
import { compilesAlike } from '../build/object-reuse.js';
import { Store } from '../cache/store.js';
import type { Config } from '../config/config.js';
import { makePlan } from '../plan/make-plan.js';
import type { Choice, Plan } from '../plan/plan.js';
import { type Base, NO_BASE, startBase } from './base.js';
import { findVarying } from './chance.js';
import { baseSource, decideCoverage, shardOf } from './decisions.js';
import { Head } from './head.js';
import { checkThatTestsRan } from './idle-groups.js';
import { testBothSides } from './schedule.js';
import { offerSnapshots } from './snapshot-patch.js';
import type { Draft, Machine, Occasion, Outlet } from './surroundings.js';
import { type Survey, survey } from './survey.js';
import { unshownFiles } from './unshown.js';
import type { Version } from './version.js';

function recordHistory(draft: Draft, { history, choice }: Survey): void {
  const { root, commits, changes, toHead, notes } = history;
  draft.root = root;
  Object.assign(draft.run, { commits, changes, toHead, notes, shard: shardOf(choice, history) });
}

/** The plan of the pull requests that will have this commit as their base. */
function planOfPulls(config: Config, { inspection }: Version, choice: Choice): Plan | undefined {
  if (config.skipSlowGroups !== 'pull-request') return undefined;
  return makePlan(inspection, { ...choice, slowRemedy: '' });
}

function startOwnBase(surveyed: Survey, version: Version, head: Head, store: Store): Promise<Base> {
  const { changes = [], prefix, commits } = surveyed.history;
  const headBuild = head.instrumentedBuild;
  const twin = compilesAlike(changes, prefix) ? headBuild : undefined;
  const starting = startBase({
    open: () => surveyed.openBase(version.suite.plan),
    commit: commits.base ?? '',
    head: version,
    covrOptions: headBuild && { spans: surveyed.choice.shard !== undefined, twin },
    store,
  });
  // Its failure is dealt with when its turn comes, which is never if the head does not install.
  starting.catch(() => undefined);
  return starting;
}

export async function runTests(
  draft: Draft,
  config: Config,
  occasion: Occasion,
  machine: Machine,
  outlet: Outlet,
): Promise<void> {
  const { run } = draft;
  const { signal } = machine;
  const store = new Store(config.cacheDir, outlet.mask);

  // Look.
  const surveyed = await survey(config, occasion, machine, outlet);
  const { history, choice } = surveyed;
  recordHistory(draft, surveyed);
  const version = await surveyed.openHead();
  const { inspection } = version;
  run.notes.push(...version.leftOutNotes());

  // Decide.
  const hasBase = history.changes !== undefined;
  const { coverage, notes } = decideCoverage(config, hasBase, inspection.installed.has('covr'));
  run.notes.push(...notes);
  const baseFrom = baseSource(config, history, coverage);
  const seedsCache = occasion.becomesBase === true && config.cacheDir !== undefined;
  const parallel = config.parallel === 'true';

  // Build.
  if (coverage || baseFrom !== 'none') version.readTests();
  const head = new Head(
    version,
    coverage,
    seedsCache ? planOfPulls(config, version, choice) : undefined,
  );
  const startingBase =
    baseFrom === 'own' ? startOwnBase(surveyed, version, head, store) : Promise.resolve(NO_BASE);

  // Test.
  const pace = { parallel, longest: store.longestFirst(history.prefix) };
  await testBothSides(head, startingBase, pace, signal).catch((error: unknown) => {
    if (!signal.aborted) throw error;
  });

  // Collect.
  const { side, faults, fileSeconds, snapshots, notes: headNotes } = await head.result();
  run.head = side;
  if (!signal.aborted) run.notes.push(...faults.map((why) => `Coverage was not measured: ${why}.`));
  run.notes.push(...headNotes);
  if (signal.aborted) return;
  const baseRun = head.installs ? await startingBase : NO_BASE;
  const base = await baseRun.result();
  run.base = baseFrom === 'head' ? side : base.side;
  run.notes.push(...base.notes, ...(await version.unreadTestsNotes()));

  // Rule out chance.
  if (base.side) {
    const { changes = [], prefix } = history;
    const comparison = { base: base.side, head: side, changes, prefix };
    run.varying = await findVarying(comparison, { head, base: baseRun }, outlet.progress);
  }

  // Keep.
  store.keepTimings(history.prefix, fileSeconds);
  if (seedsCache) head.keepAsBase(store);
  run.notes.push(...store.notes);

  // Check.
  checkThatTestsRan(run, version, choice);
  run.unshown = await unshownFiles(side, history.repository);
  await offerSnapshots(run, snapshots, version.suite.source, machine, outlet);
}
