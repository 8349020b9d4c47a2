// The steps of running the tests: of the head, and of the base if there is one to compare with.
import { refuseOtherCheckout } from '../input/checkout/own-commit.js';
import { offerSnapshots } from '../input/checkout/snapshot-patch.js';
import { unshownFiles } from '../input/checkout/unshown.js';
import type { Config } from '../input/config/config.js';
import type { Draft, Machine, Output, Trigger } from '../input/surroundings.js';
import { makeAttempts } from './attempt-loop.js';
import { runsOf } from './attempts/attempt.js';
import { resolve } from './attempts/resolve.js';
import { baseNotes, baseUnfaithful } from './base-trust.js';
import { compilesAlike } from './build/object-reuse.js';
import { Store } from './cache/store.js';
import { cachePlace, decideCoverage, factsOf, shardOf } from './decisions.js';
import { askForOwnEntries, keepBase, keepHeadAsBase, keepTimings } from './keep.js';
import { headNotes, unreadTestsNotes } from './notes/attempts.js';
import { checkThatTestsRan } from './notes/idle-groups.js';
import { failureNotes, leftOutNotes } from './notes/left-out.js';
import { projectNotes } from './notes/project.js';
import { explainWaits } from './notes/waits.js';
import { CovrBuilds } from './sides/builds.js';
import type { Workplace } from './sides/perform.js';
import { plansOf } from './sides/plans.js';
import { type Survey, survey } from './survey.js';

function recordHistory(draft: Draft, { history, choice }: Survey): void {
  const { root, commits, changes, toHead, notes } = history;
  draft.root = root;
  draft.checkout = { root };
  Object.assign(draft.run, { commits, changes, toHead, notes, shard: shardOf(choice, history) });
}

export async function runTests(
  draft: Draft,
  config: Config,
  trigger: Trigger,
  machine: Machine,
  output: Output,
): Promise<void> {
  const { run } = draft;
  const { seedsCache = false } = trigger;

  const started = Date.now();
  const isParallel = config.parallel === 'true';

  // Look.
  const surveyed = await survey(config, trigger, machine, output);
  const { history, choice, openHead, openBase } = surveyed;
  refuseOtherCheckout(history, trigger);
  recordHistory(draft, surveyed);
  // The base is built on the other core meanwhile, if it is likely to be needed.
  if (history.isUnchanged === false && config.coverage !== 'false') void openBase();
  const head = await openHead();
  run.notes.push(...leftOutNotes(head));

  // Decide.
  const hasCovr = head.inspection.installed.has('covr');
  const hasBase = history.changes !== undefined;
  const { coverage, notes } = decideCoverage(config, { hasBase, hasCovr, seedsCache });
  run.notes.push(...notes);
  const plans = plansOf(head, choice, config, seedsCache && coverage);
  const facts = factsOf(config, history, coverage, plans);

  // Build and test.
  const store = new Store(cachePlace(config, trigger), output.mask);
  const builds = new CovrBuilds(compilesAlike(facts.changes, facts.prefix));
  const place: Workplace = { facts, head, openBase, plans, builds, store };
  if (seedsCache && coverage) askForOwnEntries(place);
  const log = await makeAttempts(place, isParallel);

  // Say what stands.
  const resolved = resolve(log, facts);
  const { head: ofHead = run.head, fileSeconds, snapshots, ...ofBase } = resolved;
  Object.assign(run, { head: ofHead, fileSeconds, retries: config.retries });
  run.isTimedUnderCovr = runsOf(log, 'head')?.first.request.build === 'covr' || undefined;
  const seconds = (Date.now() - started) / 1000;
  run.waits = explainWaits(log, { prefix: facts.prefix, seconds, isParallel });
  run.notes.push(...headNotes(log, facts));
  if (machine.signal.aborted) return;
  Object.assign(run, ofBase);
  run.baseUnfaithful = await baseUnfaithful(run, surveyed, head.hints.flags);
  run.notes.push(...(await baseNotes(log, place)), ...unreadTestsNotes(log, facts));

  // Keep.
  if (!run.baseUnfaithful) await keepBase(log, resolved, place);
  keepTimings(resolved, place);
  if (seedsCache) keepHeadAsBase(log, resolved, place);
  run.notes.push(...store.notes);

  // Check.
  checkThatTestsRan(run, head, choice);
  run.notes.push(...failureNotes(head, run.head), ...projectNotes(head, run.head));
  run.unshown = await unshownFiles(run.head, history.repository);
  const checkout = { ...head.suite.source, repository: history.repository };
  await offerSnapshots(run, snapshots, checkout, machine, output);
}
