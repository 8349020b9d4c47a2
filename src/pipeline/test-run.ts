// The steps of running the tests: of the head, and of the base if there is one to compare with.
import { compilesAlike } from '../build/object-reuse.js';
import { Store } from '../cache/store.js';
import type { Config } from '../config/config.js';
import type { Run } from '../model.js';
import type { Evidence } from '../parity/changed-code.js';
import { makePlan } from '../plan/make-plan.js';
import type { Choice, Plan } from '../plan/plan.js';
import type { Progress } from '../progress.js';
import { sampleBase } from './base-sample.js';
import { type Base, NO_BASE, startBase } from './base.js';
import { findVarying } from './chance.js';
import { baseSource, cachePlace, decideCoverage, shardOf } from './decisions.js';
import { Head } from './head.js';
import { checkThatTestsRan } from './idle-groups.js';
import { refuseOtherCheckout } from './own-commit.js';
import { type Pace, testBothSides } from './schedule.js';
import { offerSnapshots } from './snapshot-patch.js';
import type { Draft, Machine, Occasion, Outlet } from './surroundings.js';
import { type Survey, survey } from './survey.js';
import { unshownFiles } from './unshown.js';
import type { Version } from './version.js';
import { changedRFiles, markWhatRan } from './what-ran.js';

function recordHistory(draft: Draft, { history, choice }: Survey): void {
  const { root, commits, changes, toHead, notes } = history;
  draft.root = root;
  draft.checkout = { root };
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

/** What the head's and the base's results give when they are put side by side. */
async function compareSides(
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
async function baseOfToday(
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

export async function runTests(
  draft: Draft,
  config: Config,
  occasion: Occasion,
  machine: Machine,
  outlet: Outlet,
): Promise<void> {
  const { run } = draft;
  const { signal } = machine;
  const { retries } = config;
  const store = new Store(cachePlace(config, occasion), outlet.mask);

  // Look.
  const surveyed = await survey(config, occasion, machine, outlet);
  const { history, choice } = surveyed;
  refuseOtherCheckout(history, occasion);
  recordHistory(draft, surveyed);
  const version = await surveyed.openHead();
  run.notes.push(...version.leftOutNotes());

  // Decide.
  const hasCovr = version.inspection.installed.has('covr');
  const hasBase = history.changes !== undefined;
  const { seedsCache = false } = occasion;
  const { coverage, notes } = decideCoverage(config, { hasBase, hasCovr, seedsCache });
  run.notes.push(...notes);
  const baseFrom = baseSource(config, history, coverage);

  // Build.
  if (coverage || baseFrom !== 'none') version.readTests();
  const fastPlan = seedsCache ? planOfPulls(config, version, choice) : undefined;
  const head = new Head(version, coverage, fastPlan);
  const startingBase =
    baseFrom === 'own' ? startOwnBase(surveyed, version, head, store) : Promise.resolve(NO_BASE);

  // Test.
  const pace: Pace = {
    parallel: config.parallel === 'true',
    longest: store.longestFirst(history.prefix),
    watched: changedRFiles(history.changes),
    retries,
  };
  await testBothSides(head, startingBase, pace, signal).catch((error: unknown) => {
    if (!signal.aborted) throw error;
  });

  // Collect.
  const { side, faults, fileSeconds, snapshots, evidence, notes: headNotes } = await head.result();
  Object.assign(run, { head: side, retries });
  run.fileSeconds = [...fileSeconds].map(([file, seconds]) => [history.prefix + file, seconds]);
  run.notes.push(...headNotes);
  if (signal.aborted) return;
  run.notes.push(...faults.map((why) => `Coverage was not measured: ${why}.`));
  const started = head.installs ? await startingBase : NO_BASE;
  const base = await baseOfToday(run, started, surveyed, version, head);
  const ofBase = await base.result();
  run.base = baseFrom === 'head' ? side : ofBase.side;
  run.notes.push(...ofBase.notes, ...(await version.unreadTestsNotes()));

  // Compare.
  await compareSides(run, { head, base, version, evidence }, surveyed, outlet.progress);

  // Keep.
  store.keepTimings(history.prefix, fileSeconds);
  if (seedsCache) head.keepAsBase(store);
  run.notes.push(...store.notes);

  // Check.
  checkThatTestsRan(run, version, choice);
  run.notes.push(...version.failureNotes(side));
  run.unshown = await unshownFiles(side, history.repository);
  const checkout = { ...version.suite.source, repository: history.repository };
  await offerSnapshots(run, snapshots, checkout, machine, outlet);
}
