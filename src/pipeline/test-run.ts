// The steps of running the tests: of the head, and of the base if there is one to compare with.
import { Store } from '../cache/store.js';
import type { Config } from '../config/config.js';
import { makePlan } from '../plan/make-plan.js';
import type { Choice, Plan } from '../plan/plan.js';
import { NO_BASE } from './base.js';
import { baseOfToday, compareSides, startOwnBase } from './comparison.js';
import { baseSource, cachePlace, decideCoverage, shardOf } from './decisions.js';
import { Head } from './head.js';
import { checkThatTestsRan } from '../notes/idle-groups.js';
import { refuseOtherCheckout } from '../checkout/own-commit.js';
import { type Pace, testBothSides } from './schedule.js';
import { offerSnapshots } from '../output/snapshot-patch.js';
import type { Draft, Machine, Trigger, Output } from '../surroundings.js';
import { type Survey, survey } from './survey.js';
import { unshownFiles } from '../checkout/unshown.js';
import type { Version } from './version.js';
import { changedRFiles } from './what-ran.js';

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

export async function runTests(
  draft: Draft,
  config: Config,
  trigger: Trigger,
  machine: Machine,
  output: Output,
): Promise<void> {
  const { run } = draft;
  const { signal } = machine;
  const { retries } = config;
  const store = new Store(cachePlace(config, trigger), output.mask);

  // Look.
  const surveyed = await survey(config, trigger, machine, output);
  const { history, choice } = surveyed;
  refuseOtherCheckout(history, trigger);
  recordHistory(draft, surveyed);
  const version = await surveyed.openHead();
  run.notes.push(...version.leftOutNotes());

  // Decide.
  const hasCovr = version.inspection.installed.has('covr');
  const hasBase = history.changes !== undefined;
  const { seedsCache = false } = trigger;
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
  await compareSides(run, { head, base, version, evidence }, surveyed, output.progress);

  // Keep.
  store.keepTimings(history.prefix, fileSeconds);
  if (seedsCache) head.keepAsBase(store);
  run.notes.push(...store.notes);

  // Check.
  checkThatTestsRan(run, version, choice);
  run.notes.push(...version.failureNotes(side));
  run.unshown = await unshownFiles(side, history.repository);
  const checkout = { ...version.suite.source, repository: history.repository };
  await offerSnapshots(run, snapshots, checkout, machine, output);
}
