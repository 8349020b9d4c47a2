// Runs the tests of the head, and of the base if there is one to compare with.
import { createHash } from 'node:crypto';
import { realpathSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Config } from '../config/config.js';
import { GitError } from '../git/git.js';
import { makePatch } from '../git/patch.js';
import type { Run } from '../model.js';
import { makePlan } from '../plan/make-plan.js';
import { type Choice, extraPackagesLine, MissingPackages } from '../plan/plan.js';
import { environmentForR, inspect, type InspectOptions, requirePackage } from '../build/inspect.js';
import { Logs } from '../system/logs.js';
import { hintsFor } from '../build/source-hints.js';
import type { Subject } from '../build/subject.js';
import { unreachedNotes, whyNothingRan } from '../suite/nothing-ran.js';
import { type Base, type BaseResult, prepareBase } from './base.js';
import { Head, type HeadResult } from './head.js';
import { type History, readHistory } from './history.js';
import type { Draft, Setting } from './setting.js';
import { Store } from '../cache/store.js';

function wantsCoverage({ config, inspection }: Subject, history: History, run: Run): boolean {
  const { minCoverage, minPatchCoverage } = config.gates;
  const useful =
    (history.changes ?? minCoverage ?? minPatchCoverage ?? config.cacheDir) !== undefined;
  if (config.coverage === 'false' || (config.coverage === 'auto' && !useful)) return false;
  if (inspection.installed.has('covr')) return true;
  if (config.coverage === 'true') throw new MissingPackages(['covr'], '`coverage: true` needs');
  run.notes.push(
    `Coverage needs covr, which is not installed. Give setup-r-dependencies ${extraPackagesLine(['covr'])}, or set \`coverage: false\`.`,
  );
  return false;
}

async function savePatch(
  subject: Subject,
  { findings }: HeadResult,
  setting: Setting,
  run: Run,
): Promise<void> {
  const changed = new Map(findings.flatMap(({ snapshots }) => [...snapshots]));
  if (changed.size === 0) return;
  try {
    const patch = await makePatch(subject.root, subject.prefix, changed, {
      env: setting.env,
      scratch: subject.scratch,
      signal: setting.signal,
    });
    writeFileSync(
      join(setting.reportDir, 'snapshots.patch'),
      setting.mask(patch.toString('latin1')),
      'latin1',
    );
    run.hasSnapshotPatch = true;
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    run.notes.push(
      `Snapshots differ, but \`snapshots.patch\` could not be made: ${error.message}.`,
    );
  }
}

/** The head's tests run first and the base's after them, because both may use one database or port. */
async function runBoth(
  head: Head,
  preparing: Promise<Base> | undefined,
  subject: Subject,
  store: Store,
  attribute: boolean,
): Promise<BaseResult | undefined> {
  const { config, inspection, signal } = subject;
  const parallel =
    config.parallel === 'true' || (config.parallel === 'auto' && inspection.wantsParallel);
  const together = parallel && (await preparing)?.willRun === true;
  const workers = parallel
    ? Math.max(1, Math.floor(availableParallelism() / (together ? 2 : 1)))
    : 1;
  const selection = { workers, longest: store.longestFirst(subject) };
  const runBase = async (): Promise<{ result: Promise<BaseResult> } | undefined> =>
    (await preparing)?.run(selection);
  const [early] = await Promise.all([
    together ? runBase() : undefined,
    head.run({ ...selection, attribute }),
  ]);
  await head.confirm();
  return (early ?? (head.installs && !signal.aborted ? await runBase() : undefined))?.result;
}

export async function runTests(
  config: Config,
  setting: Setting,
  scratch: string,
  draft: Draft,
): Promise<void> {
  const { run } = draft;
  requirePackage(config.directory);
  const { progress, signal, mask, reportDir } = setting;
  const root = realpathSync(config.directory);
  const compared =
    (config.base ?? setting.revisions.pull ?? setting.revisions.queueBase ?? config.cacheDir) !==
    undefined;
  const comparesTests = config.gates.failOn.includes('lost-tests');
  const definitions = compared && (config.coverage !== 'false' || comparesTests);
  const inspecting: InspectOptions = {
    config,
    env: environmentForR(setting.env),
    scratch,
    signal,
    definitions,
  };
  const [inspection, history] = await Promise.all([
    inspect(root, inspecting),
    readHistory(config, setting, scratch),
  ]);
  const { commits, changes, toHead, trees, prefix } = history;
  const choice: Choice = {
    groups: config.groups,
    filter: config.filter,
    shard: config.shard,
    slowRemedy: setting.slowRemedy,
  };
  const suite = [
    commits.tested,
    commits.base,
    prefix,
    config.filter,
    config.groups?.map(({ name, dir }) => [name, dir]),
    choice.slowRemedy === undefined,
  ];
  const shard = config.shard && {
    ...config.shard,
    suite: createHash('sha256').update(JSON.stringify(suite)).digest('hex').slice(0, 16),
  };
  draft.root = history.root;
  Object.assign(run, { commits, changes, toHead, shard, notes: history.notes });

  const plan = makePlan(inspection, choice);
  const logs = (...path: string[]): Logs => new Logs(join(reportDir, 'logs', ...path), mask);
  const subject: Subject = {
    root,
    prefix,
    inspection,
    plan,
    hints: hintsFor(root, inspection),
    config,
    scratch,
    logs: logs(),
    progress,
    signal,
  };
  const coverage = wantsCoverage(subject, history, run);
  const store = new Store(config.cacheDir);
  const seedsCache = setting.becomesBase && config.cacheDir !== undefined;
  const fastPlan =
    seedsCache && config.skipSlowGroups === 'pull-request'
      ? makePlan(inspection, { ...choice, slowRemedy: '' })
      : undefined;
  const head = new Head(subject, coverage, fastPlan);
  const sameTree = trees.head !== undefined && trees.head === trees.base;
  const needsBase = changes !== undefined && (coverage || comparesTests);
  const preparing =
    needsBase && !sameTree
      ? prepareBase({
          head: subject,
          history,
          choice,
          inspecting,
          logs: logs('base'),
          store,
          headBuild: head.build,
        })
      : undefined;
  // Its failure is dealt with when its turn comes, which is never if the head does not install.
  preparing?.catch(() => undefined);

  const base = await runBoth(head, preparing, subject, store, seedsCache).catch(
    (error: unknown) => {
      if (!signal.aborted) throw error;
    },
  );
  const result = await head.result();
  run.head = result.side;
  run.notes.push(...result.notes);
  if (signal.aborted) return;
  run.base = needsBase && sameTree ? result.side : base?.side;
  run.notes.push(
    ...(base?.notes ?? []),
    ...store.keepTimings(
      subject,
      new Map(result.findings.flatMap(({ fileSeconds }) => [...fileSeconds])),
    ),
  );
  if (seedsCache && result.measured) {
    if (fastPlan) store.keep({ ...subject, plan: fastPlan }, trees.head, result.measured.first);
    store.keep(subject, trees.head, result.measured.whole);
  }
  const nothingRan = result.side.tests.some(({ status }) => status === 'failed')
    ? undefined
    : whyNothingRan(subject, result.side.groups);
  if (nothingRan !== undefined) run.errors.push(nothingRan);
  else if (result.side.cutShort.length === 0 && !config.filter && !config.shard)
    run.notes.push(...unreachedNotes(subject, result.side.groups));
  await savePatch(subject, result, setting, run);
}
