// The `results` input: reads what has already run. It starts no R, and none of the package's code.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { groupBy, unique } from '../collections.js';
import type { Config } from '../config/config.js';
import { emptyRun, type Gates, type Run, type Side } from '../model.js';
import { fromRepositoryRoot } from '../repository-paths.js';
import { readCheck } from '../results/check/directory.js';
import { findResults } from '../results/find.js';
import type { Found } from '../results/found.js';
import { readLines } from '../results/log-lines.js';
import { mergeResults, type Result } from '../results/merge.js';
import { mergeSides } from '../results/merge-sides.js';
import { readBounded, readReport } from '../results/saved-report.js';
import { Sources } from '../results/source-finder.js';
import { readTestLog } from '../results/test-log.js';
import { quote } from '../text/words.js';
import { UserError } from '../user-error.js';
import { type History, readHistory } from '../checkout/history.js';
import { refuseOtherCheckout, wasCheckedHere } from '../checkout/own-commit.js';
import { checkoutOf } from '../output/page-files.js';
import { saveSnapshotPatch } from '../output/report-dir.js';
import type { Draft, Machine, Trigger, Output } from '../surroundings.js';
import { unshownFiles } from '../checkout/unshown.js';

const NO_PACKAGE =
  'Files and lines are missing, because the package that was checked is not here. ' +
  'Check it out, and set `working-directory` to it.';

interface LoggedSide {
  source: string;
  side: Side;
  errors: string[];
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

function readSides(found: Found[], sources: Sources): LoggedSide[] {
  const checks = found.filter(({ kind }) => kind === 'check');
  const sides = checks.map((check) => ({ source: check.source, ...readCheck(check, sources) }));
  const logs = found.filter(({ kind }) => kind === 'log');
  // The logs in one directory are of different scripts, so their counts add up.
  for (const together of groupBy(logs, ({ path }) => dirname(path)).values()) {
    const each = together.map(({ path, source }) => readTestLog(readLines(path), source, sources));
    sides.push({ source: together[0].source, side: mergeSides(each, 'shares'), errors: [] });
  }
  return sides;
}

/** `history` is absent if the checkout is not the commit that the logs are from. */
function readLogs(
  found: Found[],
  config: Config,
  history: History | undefined,
  { prefix, scratch }: { prefix: string; scratch: string },
): Result[] {
  const hasPackage = history !== undefined && existsSync(join(config.directory, 'DESCRIPTION'));
  const sources = new Sources(hasPackage ? config.directory : join(scratch, 'no-package'));
  const common: Run = emptyRun(config.name, config.gates);
  if (!hasPackage) common.notes = [NO_PACKAGE];
  if (history) {
    common.commits = history.commits;
    common.changes = history.changes;
    common.toHead = history.toHead;
  }
  return readSides(found, sources).map(({ source, side, errors }) => ({
    source,
    run: { ...common, head: fromRepositoryRoot(prefix, side), errors },
  }));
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
  { reportDir }: Output,
): Promise<void> {
  const { publishesFor } = trigger;
  const found = findResults(config.results, machine.cwd, config.directory);
  const reports = found.filter(({ kind }) => kind === 'report');
  const logs = found.filter(({ kind }) => kind !== 'report');

  const results = reports.map(({ path, source }) => ({ source, run: readReport(path, source) }));
  draft.parts = results.map(({ run }) => run);
  const head = publishesFor ?? trigger.revisions.pull?.head;
  if (head !== undefined) refuseOtherCommits(results, head);

  if (logs.length > 0) {
    const history = await readHistory(config, trigger, machine);
    // A workflow_run's logs are the first workflow's, unless it ran the check itself.
    if (publishesFor === undefined || logs.some(wasCheckedHere))
      refuseOtherCheckout(history, trigger);
    const isCheckedOut =
      publishesFor === undefined || publishesFor === history.commits.tested || history.holdsPull;
    const paths = { prefix: history.prefix, scratch: machine.scratch };
    draft.root = history.root;
    if (isCheckedOut && !history.repository) draft.checkout = { root: history.root };
    for (const result of readLogs(logs, config, isCheckedOut ? history : undefined, paths)) {
      result.run.unshown = await unshownFiles(result.run.head, history.repository);
      results.push(result);
    }
  }

  const merged = mergeResults(results as [Result, ...Result[]]);
  draft.checkout ??= await checkoutOf(merged.commits.tested, config.directory, machine);
  const patches = patchesBeside(reports);
  const hasSnapshotPatch = patches.length > 0;
  if (hasSnapshotPatch) saveSnapshotPatch(reportDir, patches.join(''));
  const hasCheck = found.some(({ kind }) => kind === 'check') || merged.hasCheck;
  const gates = gatesFor(config.gates, merged.gates);
  draft.run = {
    ...merged,
    name: config.name,
    gates,
    hasSnapshotPatch,
    hasCheck,
    isFromTerminal: undefined,
  };
}
