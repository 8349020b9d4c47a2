// Carries out requests: builds what each needs, runs one pass, and returns the attempts.
import { hasNoHits, NO_FUNCTION_RAN } from '../../compare/unseen-code.js';
import type { Side } from '../../shared/model.js';
import { hasFailedAlready, inBackground } from '../../shared/once.js';
import { asRepeatProgress } from '../../shared/progress.js';
import {
  type Attempt,
  countsCoverage,
  type Facts,
  isOfHead,
  type Log,
  type Ran,
  type Request,
  startsAnew,
  type SuiteFacts,
} from '../attempts/attempt.js';
import { installedStageText, stageText } from '../attempts/next.js';
import { changedRFiles } from '../attempts/what-ran.js';
import { InstallFailure } from '../build/build-failure.js';
import { CoverageFault, type CovrBuild, type Measured } from '../build/covr.js';
import { askingFiles } from '../build/unasked.js';
import type { Store } from '../cache/store.js';
import type { Edits } from '../crossing/edits.js';
import type { Runnables } from '../crossing/runnables.js';
import { withTestFiles } from '../suite/attribution.js';
import { installResults } from '../suite/collector.js';
import type { Suite } from '../suite/pass.js';
import type { Results } from '../suite/results.js';
import { runPass, type Selection } from '../suite/run-pass.js';
import { hasSecondCore, type Standbys } from '../suite/standbys.js';
import { whyBaseFailed } from './base-failure.js';
import type { CovrBuilds } from './builds.js';
import { installBaseEarly } from './early-install.js';
import { planFor, type Plans } from './plans.js';
import type { Version } from './version.js';

export interface Workplace {
  facts: Facts;
  head: Version;
  /** It is opened once, at the first call. */
  openBase: () => Promise<Version>;
  plans: Plans;
  builds: CovrBuilds;
  store: Store;
  standbys: Standbys;
  /** Whether changed tests will be run on the other side's code. */
  crosses: boolean;
  /** The work of these two starts at the first call, and is done once. */
  readEdits: () => Promise<Edits>;
  prepareNewTests: () => Promise<Runnables>;
}

/** A request whose build is under way. */
export interface Prepared {
  request: Request;
  version: Version;
  covr?: Promise<CovrBuild>;
  /** The cache has it, so nothing is built. */
  stored?: Side;
}

/** The tests have ended, so that others may start. covr may still be adding up their traces. */
export interface Performed {
  wasBuilt: boolean;
  attempt: Promise<Attempt>;
}

const COVRS_OWN_WAY =
  'Each R process must instrument the package, because of this version of covr or its options';

const mayBeCached = ({ side, reason }: Request): boolean => side === 'base' && reason === 'first';

/** Starts the build. That saves time, and changes no result. */
export async function prepare(request: Request, log: Log, place: Workplace): Promise<Prepared> {
  const { facts, store, builds } = place;
  const version = isOfHead(request) ? place.head : await place.openBase();
  if (version.refusal) throw version.refusal;
  if (mayBeCached(request)) {
    await store.request(version);
    const stored = store.find(version);
    if (stored) {
      void place.head.installPlain();
      return { request, version, stored };
    }
  }
  if (facts.coverage || facts.base !== 'none') void version.readTests();
  // Without a base to build, the other core is free for R's own install of the head.
  const hasIdleCore = facts.base !== 'changed' || !facts.comparesSuites;
  if (request.build === 'plain' || hasIdleCore) void version.installPlain();
  if (request.build === 'plain') return { request, version };
  const turn = log.filter(({ request: { side, reason } }) => {
    return side === request.side && reason === request.reason;
  }).length;
  return { request, version, covr: builds.buildFor(request, version, turn) };
}

function stageOf({ request, version }: Prepared): string {
  const { isPackage, package: name } = version.inspection;
  return stageText(request, version.plan, isPackage ? name : undefined);
}

function suiteFor(prepared: Prepared, place: Workplace): Suite {
  const { request, version } = prepared;
  const progress = startsAnew(request)
    ? version.progress
    : asRepeatProgress(version.progress, stageOf(prepared));
  const suite = { ...version, progress, plan: planFor(request.side, version, place.plans) };
  return request.side === 'sample' ? { ...suite, shard: undefined } : suite;
}

async function suiteFactsOf(
  prepared: Prepared,
  place: Workplace,
  measured?: Measured,
): Promise<SuiteFacts> {
  const { hints, source, readTests } = prepared.version;
  const { coverage, base } = place.facts;
  return {
    plan: suiteFor(prepared, place).plan,
    written: coverage || base !== 'none' ? await readTests() : undefined,
    askingFiles: askingFiles(source.root, hints, measured),
    startingProcesses: hints.startingProcesses,
  };
}

function selectionFor({ request }: Prepared, workers: number, place: Workplace): Selection {
  const { groups: only, files, reason } = request;
  if (reason !== 'first') return { only, files, workers: 1 };
  return { workers, longest: place.store.longestFirst(place.facts.prefix) };
}

/** A shard, or the slow groups, may rightly run no function while the other tests do. */
function needsHits({ request, version }: Prepared): boolean {
  const isShare = request.side === 'slow' || (version.shard?.total ?? 1) > 1;
  return !version.inspection.isPackage && !isShare;
}

async function measure(
  prepared: Prepared,
  build: CovrBuild,
  { firstRuns }: Results,
): Promise<Partial<Ran>> {
  try {
    const measured = await build.addUp();
    if (needsHits(prepared) && hasNoHits(measured.coverage)) {
      return { coverageFault: NO_FUNCTION_RAN };
    }
    return { measured: { ...measured, coverage: withTestFiles(measured.coverage, firstRuns) } };
  } catch (error) {
    if (error instanceof CoverageFault) return { coverageFault: error.message };
    throw error;
  }
}

async function runAttempt(
  prepared: Prepared,
  workers: number,
  place: Workplace,
): Promise<Performed> {
  const { request, version } = prepared;
  const { signal } = version.r;
  const started = Date.now();
  const build = await prepared.covr;
  const installation = build?.installation ?? (await version.installPlain());
  // R's own install of the head counts in the verdict. Code that asks about covr will need it too.
  if (isOfHead(request) || version.hints.awareOfCovr.length > 0) void version.installPlain();
  if (isOfHead(request)) void inBackground(installBaseEarly(place, false));
  const isCounted = build !== undefined && countsCoverage(request);
  if (isCounted && !build.isInstrumentedOnce) version.progress.stage(COVRS_OWN_WAY);
  const { progress } = place.head;
  if (request.reason === 'first' && version.inspection.isPackage)
    progress.stage(installedStageText(request));
  const selection = selectionFor(prepared, workers, place);
  const startedEarly =
    request.reason === 'sample'
      ? place.standbys.run(installation, selection, version.timeoutMinutes)
      : undefined;
  const results = await (startedEarly ??
    runPass(suiteFor(prepared, place), installation, {
      ...selection,
      attribute: isCounted || request.reason === 'chance',
      watched: isCounted && isOfHead(request) ? changedRFiles(place.facts) : undefined,
      // A failure will need the plain build, and a core is idle now.
      onFailure() {
        void version.installPlain();
        if (isOfHead(request)) void inBackground(installBaseEarly(place, true));
      },
    }));
  const seconds = (Date.now() - started) / 1000;

  async function finish(): Promise<Attempt> {
    if (isCounted) progress.stage(`Adding up ${isOfHead(request) ? 'the' : "the base's"} coverage`);
    const counts = build && isCounted ? await measure(prepared, build, results) : {};
    const suite = await suiteFactsOf(prepared, place, counts.measured);
    const ran: Attempt = { outcome: 'ran', request, suite, results, seconds, ...counts };
    if (!isOfHead(request)) return ran;
    return version.installPlain().then(
      () => ran,
      (error: unknown) => (signal.aborted ? ran : unbuilt(error, request, place)),
    );
  }
  const isRefused = isOfHead(request) && (await hasFailedAlready(version.installPlain()));
  return { wasBuilt: !isRefused, attempt: inBackground(finish()) };
}

/** R starts for the request, and waits to see whether the rules make it. */
export async function startEarly(request: Request, log: Log, place: Workplace): Promise<void> {
  if (!hasSecondCore()) return;
  const prepared = await prepare(request, log, place);
  const installation = await prepared.version.installPlain();
  place.standbys.start(suiteFor(prepared, place), installation, selectionFor(prepared, 1, place));
}

async function unbuilt(error: unknown, request: Request, place: Workplace): Promise<Attempt> {
  place.head.r.signal.throwIfAborted();
  if (error instanceof CoverageFault) return { outcome: 'not-built', request, why: error.message };
  if (!isOfHead(request)) return { outcome: 'not-built', request, why: whyBaseFailed(error) };
  if (!(error instanceof InstallFailure)) throw error;
  const { head } = place;
  const suite = await suiteFactsOf({ request, version: head }, place);
  const { plan } = head;
  const results = installResults(error, plan);
  return { outcome: 'refused', request, suite: { ...suite, plan }, results };
}

export async function perform(
  request: Request,
  preparing: Promise<Prepared>,
  workers: number,
  place: Workplace,
): Promise<Performed> {
  const { progress } = place.head;
  try {
    const prepared = await preparing;
    // An entry may have come from the service while the head was being tested.
    const isWanted = mayBeCached(request);
    const stored = prepared.stored ?? (isWanted ? place.store.find(prepared.version) : undefined);
    if (stored) {
      progress.stage("The base's results are in the cache");
      return { wasBuilt: true, attempt: Promise.resolve({ outcome: 'cached', request, stored }) };
    }
    if (isWanted && place.store.isInUse) progress.stage("The base's results are not in the cache");
    progress.stage(stageOf(prepared));
    return await runAttempt(prepared, workers, place);
  } catch (error) {
    return { wasBuilt: false, attempt: Promise.resolve(await unbuilt(error, request, place)) };
  }
}
