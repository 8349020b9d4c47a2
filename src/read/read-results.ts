// The `results` input: reads what has already run. It starts no R, and none of the package's code.
import { dirname, join, posix } from 'node:path';
import { type History, readHistory } from '../input/checkout/history.js';
import { refuseOtherCheckout, wasCheckedHere } from '../input/checkout/own-commit.js';
import { offerSnapshots } from '../input/checkout/snapshot-patch.js';
import { changedSnapshots } from '../input/checkout/snapshots.js';
import { unshownFiles } from '../input/checkout/unshown.js';
import type { Config } from '../input/config/config.js';
import type { Draft, Machine, Output, Trigger } from '../input/surroundings.js';
import { checkoutOf } from '../publish/files/page-files.js';
import { saveSnapshotPatch } from '../publish/files/report-dir.js';
import { groupBy, unique } from '../shared/collections.js';
import { emptyRun, type Gates, type Run } from '../shared/model.js';
import { quote } from '../shared/text/words.js';
import { UserError } from '../shared/user-error.js';
import { acceptNotes } from './check/accept.js';
import { type Package, packageFinder } from './check/packages.js';
import { passesLink, snapshotDirs } from './check/snapshots.js';
import { findResults } from './find.js';
import type { Found } from './found.js';
import { readLogs } from './logs.js';
import { mergeResults, type Result } from './merge.js';
import { readBounded, readReport } from './saved-report.js';

const NO_PACKAGE =
  'Files and lines are missing, because the package that was checked is not here. ' +
  'Check it out, and set `working-directory` to it.';
const TOO_MANY_SNAPSHOTS = "The check's snapshots are too many or too large for `snapshots.patch`.";

type ByPackage = Map<Package, Found[]>;

interface Setting {
  config: Config;
  trigger: Trigger;
  machine: Machine;
  output: Output;
}

/** What this step sets stands over what the saved runs were given. */
function gatesFor(own: Gates, saved: Gates): Gates {
  return {
    failOn: own.failOn.join() === 'failures' ? saved.failOn : own.failOn,
    minCoverage: own.minCoverage ?? saved.minCoverage,
    minPatchCoverage: own.minPatchCoverage ?? saved.minPatchCoverage,
  };
}

function refuseOtherCommits(saved: Result[], head: string): void {
  for (const { source, run } of saved) {
    const theirs = run.commits.head ?? head;
    if (theirs === head) continue;
    throw new UserError(
      `${quote(source)} is a report on commit ${theirs.slice(0, 7)}, not on ${head.slice(0, 7)}. ` +
        "Download the artifacts of this commit's run.",
    );
  }
}

/** `history` is absent if the checkout is not the commit that the logs are from. */
async function runOfLogs(
  byPackage: ByPackage,
  config: Config,
  history: History | undefined,
): Promise<Run> {
  const { side, errors } = await readLogs(byPackage);
  const run: Run = { ...emptyRun(config.name, config.gates), head: side, errors: unique(errors) };
  if ([...byPackage.keys()].some(({ prefix }) => prefix === undefined)) run.notes = [NO_PACKAGE];
  if (!history) return run;
  const { commits, changes, toHead, repository } = history;
  return { ...run, commits, changes, toHead, unshown: await unshownFiles(side, repository) };
}

/** The paths are from the directory at `from`. Of several checks of a package, the last stands. */
function snapshotsOf(byPackage: ByPackage, from: string, run: Run): Map<string, Buffer> {
  const changed = new Map<string, Buffer>();
  for (const [{ prefix, sources }, found] of byPackage) {
    if (prefix === undefined) continue;
    for (const { path } of found.filter(({ kind }) => kind === 'check')) {
      const dirs = snapshotDirs(path);
      if (!dirs) run.notes.push(TOO_MANY_SNAPSHOTS);
      const isSafe = (file: string): boolean => !passesLink(sources.root, file);
      for (const [file, content] of changedSnapshots(sources.root, path, dirs ?? [], isSafe)) {
        changed.set(posix.relative(`/${from}`, `/${prefix}${file}`), content);
      }
    }
  }
  return changed;
}

async function readChecksAndLogs(
  logs: Found[],
  draft: Draft,
  { config, trigger, machine, output }: Setting,
): Promise<Run> {
  const { publishesFor } = trigger;
  const history = await readHistory(config, trigger, machine);
  // A workflow_run's logs are the first workflow's, unless it ran the check itself.
  if (publishesFor === undefined || logs.some(wasCheckedHere))
    refuseOtherCheckout(history, trigger);
  const isCheckedOut =
    publishesFor === undefined || publishesFor === history.commits.tested || history.holdsPull;
  draft.root = history.root;
  if (isCheckedOut && !history.repository) draft.checkout = { root: history.root };

  const checkout = isCheckedOut ? { ...history, directory: config.directory } : undefined;
  const byPackage = groupBy(logs, packageFinder(checkout, join(machine.scratch, 'no-package')));
  const run = await runOfLogs(byPackage, config, checkout);
  const snapshots = snapshotsOf(byPackage, history.prefix, run);
  await offerSnapshots(run, snapshots, { ...history, root: config.directory }, machine, output);
  return run;
}

function patchesBeside(reports: Found[]): string[] {
  const patches = reports.map(({ path }) => readBounded(join(dirname(path), 'snapshots.patch')));
  return unique(patches.flatMap((patch) => patch?.toString('latin1') ?? []));
}

export async function readResults(
  draft: Draft,
  config: Config,
  trigger: Trigger,
  machine: Machine,
  output: Output,
): Promise<void> {
  const { publishesFor } = trigger;
  const found = findResults(config.results, machine.cwd, config.directory);
  const reports = found.filter(({ kind }) => kind === 'report');
  const logs = found.filter(({ kind }) => kind !== 'report');

  const results = reports.map(({ path, source }) => ({ source, run: readReport(path, source) }));
  draft.parts = results.map(({ run }) => run);
  const head = publishesFor ?? trigger.revisions.pull?.head;
  if (head !== undefined) refuseOtherCommits(results, head);

  const [firstLog] = logs;
  const setting = { config, trigger, machine, output };
  const ofLogs = firstLog && (await readChecksAndLogs(logs, draft, setting));
  if (ofLogs) results.push({ source: firstLog.source, run: ofLogs });

  const merged = mergeResults(results as [Result, ...Result[]]);
  draft.checkout ??= await checkoutOf(merged.commits.tested, config.directory, machine);
  const patches = patchesBeside(reports);
  // A saved run's patch stands over a check's, since two patches of one file do not apply.
  if (patches.length > 0) saveSnapshotPatch(output.reportDir, patches.join(''));
  const hasSnapshotPatch = patches.length > 0 || ofLogs?.hasSnapshotPatch === true;
  const accepted = acceptNotes(merged.head.problems, config.acceptNotes);
  const hasCheck = found.some(({ kind }) => kind === 'check') || merged.hasCheck;
  const gates = gatesFor(config.gates, merged.gates);
  draft.run = {
    ...merged,
    name: config.name,
    head: { ...merged.head, problems: accepted.problems },
    notes: [...merged.notes, ...accepted.notes],
    gates,
    hasSnapshotPatch,
    hasCheck,
    isFromTerminal: undefined,
  };
}
