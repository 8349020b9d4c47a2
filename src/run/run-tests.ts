// The steps of running the tests: of the head, and of the base if there is one to compare with.
import { join } from 'node:path';
import { repositoryRootOf } from '../input/checkout/copy.js';
import { refuseOtherCheckout } from '../input/checkout/own-commit.js';
import { snapshotPatchOf } from '../input/checkout/snapshot-patch.js';
import { unshownFiles } from '../input/checkout/unshown.js';
import { checkThatTestsRan } from '../input/plan/nothing-ran.js';
import { PROJECT_NAME } from '../input/project.js';
import type { Setting } from '../input/surroundings.js';
import { emptyRun, emptySide, type Side } from '../shared/model.js';
import { once } from '../shared/once.js';
import type { Findings, Steps } from '../shared/outcome.js';
import { namesIn } from '../shared/system/directories.js';
import { makeAttempts } from './attempt-loop.js';
import { type Facts, type Log, runsOf } from './attempts/attempt.js';
import { resolve, type Resolved } from './attempts/resolve.js';
import { baseNotes, builtBase, whyBaseIsUnfaithful } from './base-trust.js';
import { Store } from './cache/store.js';
import { cross, crossesTests } from './crossing/cross.js';
import { readEdits } from './crossing/edits.js';
import { runnablesForNewTests } from './crossing/runnables.js';
import { cachePlace, decideCoverage, settledFacts, shardOf } from './decisions.js';
import { askForOwnEntries, keepBase, keepHeadAsBase, keepTimings } from './keep.js';
import { mutate } from './mutation/mutate.js';
import { sortNotes } from './notes/asides.js';
import { covrOnlyNotes, headNotes, unreadTestsNotes } from './notes/attempts.js';
import { failureNotes, leftOutCodeNotes, lentFileNotes } from './notes/left-out.js';
import { projectNotes } from './notes/project.js';
import { explainWaits } from './notes/waits.js';
import { CovrBuilds } from './sides/builds.js';
import type { Workplace } from './sides/perform.js';
import { plansOf } from './sides/plans.js';
import type { Version } from './sides/version.js';
import { Standbys } from './suite/standbys.js';
import { type Survey, survey } from './survey.js';

const MOST_UNCOPIED = 5;

function historyFindings({ taken, history, choice }: Survey): Findings {
  const { root, commits, changes, toHead, notes, hasUncommittedEdits } = history;
  return {
    root,
    checkout: { root, takenRoot: repositoryRootOf(taken) },
    directory: history.prefix.slice(0, -1),
    commits,
    changes,
    toHead,
    notes,
    hasUncommittedEdits,
    shard: shardOf(choice, history),
  };
}

function setUpWork(
  { history, choice, openBase }: Survey,
  head: Version,
  coverage: boolean,
  { config, trigger, output }: Setting,
): Workplace {
  const plans = plansOf(head, choice, config, trigger.seedsCache === true && coverage);
  const facts = settledFacts(config, history, coverage, plans);
  const store = new Store(cachePlace(config, trigger), output.mask);
  const standbys = new Standbys();
  const edits = once(async () => readEdits(facts.changes, head, await openBase()));
  return {
    facts,
    head,
    openBase,
    plans,
    builds: new CovrBuilds(),
    store,
    standbys,
    crosses: crossesTests(config, facts),
    readEdits: edits,
    prepareNewTests: once(async () =>
      runnablesForNewTests(head, await openBase(), await edits(), standbys),
    ),
  };
}

function headFindings(log: Log, { head, fileSeconds }: Resolved, facts: Facts): Findings {
  return {
    head: head ?? emptySide(),
    fileSeconds,
    retries: facts.retries,
    isTimedUnderCovr: runsOf(log, 'head')?.first.request.build === 'covr' || undefined,
    notes: headNotes(log, facts),
  };
}

/** What is said of the package's files and of how it is set up. */
async function* setUpNotes(
  { taken }: Survey,
  place: Workplace,
  log: Log,
  side: Side,
  onUnrunTests: string[],
): Steps {
  const { head, facts } = place;
  const { changes, prefix } = facts;
  const base = await builtBase(log, place);
  const known = { changes, prefix };
  const ofFailures = { ...known, explainsFailure: true };
  yield sortNotes(leftOutCodeNotes(head), {
    ...ofFailures,
    atBase: base && leftOutCodeNotes(base),
  });
  yield sortNotes(lentFileNotes(head), { ...known, atBase: base && lentFileNotes(base) });
  yield sortNotes([...(base?.notes ?? []), ...covrOnlyNotes(log, facts)], known);

  const hasTrouble = side.tests.some(({ status }) => status !== 'passed');
  const uncopied = hasTrouble ? taken.uncopied.slice(0, MOST_UNCOPIED) : [];
  const hints = [...failureNotes(head, side), ...projectNotes(head, side), ...uncopied];
  yield sortNotes(hints, ofFailures);
  // Without a change to look at, tests that do not run are the news.
  yield facts.base === 'none' ? { notes: onUnrunTests } : sortNotes(onUnrunTests, ofFailures);
}

export async function* runTests(setting: Setting): Steps {
  const { config, trigger, machine } = setting;
  const { seedsCache = false, isTerminal } = trigger;
  const isParallel = config.parallel === 'true';
  const started = Date.now();

  // Look.
  const surveyed = await survey(setting);
  const { history, choice } = surveyed;
  refuseOtherCheckout(history, trigger);
  yield historyFindings(surveyed);
  // The base is built on the other core meanwhile, if it is likely to be needed.
  if (history.isUnchanged === false && config.coverage !== 'false') void surveyed.openBase();
  const version = await surveyed.openHead();
  const { inspection, source, plan } = version;
  yield { packageName: source.name === PROJECT_NAME ? undefined : source.name };

  // Decide.
  const hasCovr = inspection.installed.has('covr');
  const hasBase = history.changes !== undefined;
  const { coverage, notes } = decideCoverage(config, { hasBase, hasCovr, seedsCache }, isTerminal);
  yield { notes };
  const place = setUpWork(surveyed, version, coverage, setting);
  const { facts } = place;
  const { prefix } = facts;

  // Build and test.
  if (seedsCache && coverage) askForOwnEntries(place);
  const log = await makeAttempts(place, isParallel);

  // Say what stands.
  const resolved = resolve(log, facts);
  const { head = emptySide(), base, baseSample, baseWritten, varying } = resolved;
  yield headFindings(log, resolved, facts);
  yield {
    waits: explainWaits(log, { prefix, seconds: (Date.now() - started) / 1000, isParallel }),
  };
  if (machine.signal.aborted) return;
  // The base is reported only together with whether it can be trusted.
  const isJob = trigger.eventName !== undefined || Boolean(machine.env.CI);
  const { causes, areInKey } = await whyBaseIsUnfaithful(resolved, surveyed.taken, version, isJob);
  const baseUnfaithful = causes.length > 0 ? causes : undefined;
  yield { base, baseSample, baseWritten, varying, baseUnfaithful };
  yield { notes: [...(await baseNotes(log, place)), ...unreadTestsNotes(log, facts)] };

  // Keep.
  if (areInKey) await keepBase(log, resolved, place);
  keepTimings(resolved, place);
  if (seedsCache) keepHeadAsBase(log, resolved, place);
  yield { notes: [...place.store.notes] };

  // Check.
  const list = (dir: string): string[] => namesIn(join(source.root, dir));
  const { namedTests } = config;
  const planned = { plan, inspection, choice, prefix, namedTests, namesIn: list };
  const checked = checkThatTestsRan(head, planned);
  yield { errors: checked.errors };
  yield* setUpNotes(surveyed, place, log, head, checked.notes);
  yield { unshown: await unshownFiles(head, history.repository) };
  yield await snapshotPatchOf(resolved.snapshots, { ...history, root: source.root }, machine);

  // Experiment.
  const { mutationMinutes } = config;
  if (place.crosses || mutationMinutes !== undefined) {
    machine.signal.throwIfAborted();
    yield { isComplete: true };
  }
  const { commits, changes } = history;
  const compared = {
    head,
    base,
    baseSample,
    baseUnfaithful,
    commits,
    changes,
    retries: facts.retries,
  };
  const run = { ...emptyRun(config.name, config.gates), ...compared, ...checked };
  if (place.crosses) yield { crossing: await cross(run, log, place, isParallel) };
  await place.standbys.dismiss();
  if (mutationMinutes !== undefined)
    yield { mutation: await mutate(run, place, config, mutationMinutes) };
}
