// The `results` input: reads what has already run. It starts no R, and none of the package's code.
import { dirname, join, posix } from 'node:path';
import { type History, readHistory } from '../input/checkout/history.js';
import { refuseOtherCheckout } from '../input/checkout/own-commit.js';
import { snapshotPatchOf } from '../input/checkout/snapshot-patch.js';
import { changedSnapshots } from '../input/checkout/snapshots.js';
import { checkoutOf, unshownFiles } from '../input/checkout/unshown.js';
import type { Config } from '../input/config/config.js';
import type { Setting } from '../input/surroundings.js';
import { groupBy, type NonEmpty, unique } from '../shared/collections.js';
import { emptyRun, type Run } from '../shared/model.js';
import { type Outcome, type Steps, withFindings } from '../shared/outcome.js';
import { quote } from '../shared/text/words.js';
import { UserError } from '../shared/user-error.js';
import { type Package, packageFinder } from './check/packages.js';
import { passesLink, snapshotDirs } from './check/snapshots.js';
import { testDirOf } from './check/test-dir.js';
import { findResults, wasCheckedHere } from './find.js';
import type { Found } from './found.js';
import { readLogs } from './logs.js';
import { mergeResults, type Result } from './merge.js';
import { readBounded, readReport } from './saved-report.js';
import { withStepInputs } from './step-inputs.js';

const NO_PACKAGE =
  'Findings have no file or line, because the source of the checked package is not here. ' +
  "Check out the repository, and set `working-directory` to the package's directory.";
const TOO_MANY_SNAPSHOTS = "The check's snapshots are too many or too large for `snapshots.patch`.";

type ByPackage = Map<Package, Found[]>;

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
  found: Found[],
  owner: Package,
  config: Config,
  history: History | undefined,
): Promise<Run> {
  const { side, errors } = await readLogs(found, owner);
  const run: Run = {
    ...emptyRun(config.name, config.gates),
    directory: owner.prefix?.slice(0, -1),
    packageName: owner.name,
    head: side,
    errors,
    notes: owner.prefix === undefined ? [NO_PACKAGE] : [],
    hasCheck: found.some(({ kind }) => kind === 'check') || undefined,
  };
  if (!history) return run;
  const { commits, changes, toHead, repository } = history;
  const notes = [...run.notes, ...history.notes];
  return { ...run, commits, changes, toHead, notes, unshown: await unshownFiles(side, repository) };
}

/** The paths are from the directory at `from`. Of several checks of a package, the last stands. */
function snapshotsOf(
  byPackage: ByPackage,
  from: string,
): { changed: Map<string, Buffer>; notes: string[] } {
  const changed = new Map<string, Buffer>();
  const notes: string[] = [];
  for (const [{ prefix, sources }, found] of byPackage) {
    if (prefix === undefined) continue;
    for (const check of found.filter(({ kind }) => kind === 'check')) {
      const testDir = testDirOf(check);
      const [tests, copy] = [join(sources.root, testDir), join(check.path, 'tests')];
      const dirs = snapshotDirs(copy);
      if (!dirs) notes.push(TOO_MANY_SNAPSHOTS);
      const isSafe = (file: string): boolean => !passesLink(sources.root, `${testDir}/${file}`);
      for (const [file, content] of changedSnapshots(tests, copy, dirs ?? [], isSafe)) {
        changed.set(posix.relative(`/${from}`, `/${prefix}${testDir}/${file}`), content);
      }
    }
  }
  return { changed, notes };
}

async function readChecksAndLogs(
  logs: Found[],
  { config, trigger, machine }: Setting,
): Promise<Outcome> {
  const { publishesFor } = trigger;
  const history = await readHistory(config, trigger, machine);
  // A workflow_run's logs are the first workflow's, unless it ran the check itself.
  if (publishesFor === undefined || logs.some(wasCheckedHere))
    refuseOtherCheckout(history, trigger);
  const isCheckedOut =
    publishesFor === undefined || publishesFor === history.commits.tested || history.holdsPull;

  const checkout = isCheckedOut ? { ...history, directory: config.directory } : undefined;
  const byPackage = groupBy(logs, packageFinder(checkout, join(machine.scratch, 'no-package')));
  const results: Result[] = [];
  for (const [owner, found] of byPackage) {
    results.push({ source: found[0].source, run: await runOfLogs(found, owner, config, checkout) });
  }
  const run = mergeResults(results as NonEmpty<Result>);
  const { root, repository, prefix } = history;
  const { changed, notes } = snapshotsOf(byPackage, prefix);
  const patch = await snapshotPatchOf(changed, { ...history, root: config.directory }, machine);
  const outcome = { run, root, checkout: isCheckedOut && !repository ? { root } : undefined };
  return withFindings(withFindings(outcome, { notes }), patch);
}

function patchesBeside(reports: Found[]): string[] {
  const patches = reports.map(({ path }) => readBounded(join(dirname(path), 'snapshots.patch')));
  return unique(patches.flatMap((patch) => patch?.toString('latin1') ?? []));
}

export async function* readResults(setting: Setting): Steps {
  const { config, trigger, machine } = setting;
  const { publishesFor } = trigger;
  const found = findResults(config.results, machine.cwd, config.directory);
  const reports = found.filter(({ kind }) => kind === 'report');
  const logs = found.filter(({ kind }) => kind !== 'report');

  const results = reports.map(({ path, source }) => ({ source, run: readReport(path, source) }));
  yield { parts: results.map(({ run }) => run) };
  const head = publishesFor ?? trigger.revisions.pull?.head;
  if (head !== undefined) refuseOtherCommits(results, head);

  const [firstLog] = logs;
  const ofLogs = firstLog && (await readChecksAndLogs(logs, setting));
  if (ofLogs) results.push({ source: firstLog.source, run: ofLogs.run });

  const merged = mergeResults(results as [Result, ...Result[]]);
  const checkout =
    ofLogs?.checkout ?? (await checkoutOf(merged.commits.tested, config.directory, machine));
  const patches = patchesBeside(reports);
  // A saved run's patch stands over a check's, since two patches of one file do not apply.
  const snapshotPatch = patches.length > 0 ? patches.join('') : ofLogs?.snapshotPatch;
  yield {
    ...withStepInputs(merged, config),
    name: config.name,
    root: ofLogs?.root ?? machine.cwd,
    checkout,
    snapshotPatch,
    isFromTerminal: undefined,
  };
}
