// The `results` input: reads what has already run. It starts no R, and none of the package's code.
import { existsSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { groupBy, unique } from '../collections.js';
import type { Config } from '../config/config.js';
import { emptyRun, fromRepositoryRoot, type Gates, type Side } from '../model.js';
import { readCheck } from '../results/check-directory.js';
import { findResults, type Found } from '../results/find.js';
import { readLines } from '../results/log-lines.js';
import { mergeResults, mergeSides, type Result } from '../results/merge.js';
import { readBounded, readReport } from '../results/saved-report.js';
import { Sources } from '../results/source-finder.js';
import { readTestLog } from '../results/test-log.js';
import { quote } from '../text/words.js';
import { UserError } from '../user-error.js';
import { readHistory } from './history.js';
import type { Draft, Setting } from './setting.js';

/** What this step sets stands over what the saved runs were given. */
function gatesFor(own: Gates, saved: Gates): Gates {
  return {
    failOn: own.failOn.join() === 'failures' ? saved.failOn : own.failOn,
    minCoverage: own.minCoverage ?? saved.minCoverage,
    minPatchCoverage: own.minPatchCoverage ?? saved.minPatchCoverage,
  };
}

async function readLogs(
  found: Found[],
  config: Config,
  setting: Setting,
  scratch: string,
  draft: Draft,
): Promise<Result[]> {
  if (found.length === 0) return [];
  const { commits, changes, toHead, prefix, root } = await readHistory(config, setting, scratch);
  draft.root = root;
  const otherCommit = setting.publishesFor !== undefined && setting.publishesFor !== commits.tested;
  const hasPackage = !otherCommit && existsSync(join(config.directory, 'DESCRIPTION'));
  const sources = new Sources(hasPackage ? config.directory : join(scratch, 'no-package'));
  const notes = hasPackage
    ? []
    : [
        'Files and lines are missing, because the package that was checked is not here. Check it out, and set `working-directory` to it.',
      ];
  const result = (source: string, side: Side, errors: string[] = []): Result => ({
    source,
    run: {
      ...emptyRun(config.name, config.gates),
      ...(otherCommit ? {} : { commits, changes, toHead }),
      head: fromRepositoryRoot(prefix, side),
      errors,
      notes,
    },
  });
  const checks = found
    .filter(({ kind }) => kind === 'check')
    .map((check) => {
      const { side, errors } = readCheck(check, sources);
      return result(check.source, side, errors);
    });
  // The logs in one directory are of different scripts, so their counts add up.
  const logs = [
    ...groupBy(
      found.filter(({ kind }) => kind === 'log'),
      ({ path }) => dirname(path),
    ).values(),
  ].map((together) =>
    result(
      together[0].source,
      mergeSides(
        together.map(({ path, source }) => readTestLog(readLines(path), source, sources)),
        'shares',
      ),
    ),
  );
  return [...checks, ...logs];
}

export async function readResults(
  config: Config,
  setting: Setting,
  scratch: string,
  draft: Draft,
): Promise<void> {
  const found = findResults(config.results, setting.cwd, config.directory);
  const reports = found.filter(({ kind }) => kind === 'report');
  const saved = reports.map(({ path, source }): Result => ({
    source,
    run: readReport(path, source),
  }));
  const head = setting.publishesFor ?? setting.revisions.pull?.head;
  const foreign = saved.find(
    ({ run }) => head !== undefined && (run.commits.head ?? head) !== head,
  );
  if (foreign) {
    throw new UserError(
      `${quote(foreign.source)} is a report on commit ${foreign.run.commits.head?.slice(0, 7)}, not on ${head?.slice(0, 7)}. Download the artifacts of this commit's run.`,
    );
  }
  const logs = await readLogs(
    found.filter(({ kind }) => kind !== 'report'),
    config,
    setting,
    scratch,
    draft,
  );
  const merged = mergeResults([...saved, ...logs] as [Result, ...Result[]]);
  const patches = unique(
    reports.flatMap(
      ({ path }) => readBounded(join(dirname(path), 'snapshots.patch'))?.toString('latin1') ?? [],
    ),
  );
  if (patches.length > 0)
    writeFileSync(join(setting.reportDir, 'snapshots.patch'), patches.join(''), 'latin1');
  Object.assign(draft.run, merged, {
    name: config.name,
    gates: gatesFor(config.gates, merged.gates),
    hasSnapshotPatch: patches.length > 0,
  });
}
