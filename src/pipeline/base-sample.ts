// Runs at the base only the files that fail in the head, to see whether they fail there too.
import { unique } from '../collections.js';
import type { Change, Run, Side, Test } from '../model.js';
import { LineMap } from '../parity/line-map.js';
import type { Progress } from '../progress.js';
import { entryFile, isWithin } from '../repository-paths.js';
import { runPass, type SelectedGroup } from '../suite/run-pass.js';
import { toSide } from '../suite/to-side.js';
import { notMeasuredNote } from '../notes/base.js';
import type { Version } from './version.js';

const hasFailed = ({ status }: Test): boolean => status === 'failed';

const TEST_FILE = /(^|\/)(test|runit)[^/]*$/;

function isTestFile(file: string, { groups }: Side): boolean {
  return TEST_FILE.test(file) && groups.some(({ dir }) => isWithin(file, dir));
}

/** The failed tests whose files the base has, and has not run. Paths are the base's. */
function unmatchedFailures({ head, changes = [] }: Run, tested: Test[]): Test[] {
  const back = new LineMap(changes).reversed();
  const known = new Set(tested.map(entryFile));
  return head.tests
    .filter((test) => hasFailed(test) && !test.passedAgain)
    .flatMap((test) => {
      const file = back.file(entryFile(test) ?? '');
      return file === undefined || known.has(file) ? [] : [{ ...test, file, via: undefined }];
    });
}

/** A file may fail by itself for lack of one before it, which this change may have taken away. */
function dependsOnChange(failure: Test, { groups }: Side, changes: Change[]): boolean {
  const group = groups.find(({ name }) => name === failure.group);
  const isOfGroup = (path: string): boolean =>
    isWithin(path, group?.dir) || (group?.scripts.includes(path) ?? false);
  const changed = changes.flatMap(({ from }) => from ?? []).filter(isOfGroup);
  return changed.some((path) => path < (entryFile(failure) ?? ''));
}

async function runAtBase(
  version: Version,
  groups: SelectedGroup[],
  files?: string[],
): Promise<Side> {
  // The base may have dealt these files to another shard.
  const suite = { ...version.suite, shard: undefined };
  const findings = await runPass(suite, await version.installedPlain(), {
    only: groups,
    files,
    workers: 1,
  });
  return toSide(suite, undefined, findings);
}

async function sample(run: Run, failures: Test[], version: Version): Promise<Test[]> {
  const { prefix } = version.suite.source;
  const inPackage = (path: string): string => path.slice(prefix.length);
  const select = (tests: Test[]): SelectedGroup[] => {
    const groups = run.head.groups.filter(({ name }) => tests.some(({ group }) => group === name));
    return groups.map(({ name, dir, scripts }) => ({
      name,
      dir: dir && inPackage(dir),
      scripts: scripts.map(inPackage),
    }));
  };
  const files = unique(failures.flatMap(({ file }) => file ?? []));
  // An error of a helper or a runner script shows only if some test file runs.
  const hasOwnFiles = failures.every(
    ({ kind, file = '' }) => kind !== 'outside' || isTestFile(file, run.head),
  );
  const alone = await runAtBase(
    version,
    select(failures),
    hasOwnFiles ? files.map(inPackage) : undefined,
  );
  const doubtful = alone.tests.filter(
    (test) => hasFailed(test) && dependsOnChange(test, alone, run.changes ?? []),
  );
  if (doubtful.length === 0 || !hasOwnFiles) return alone.tests;
  const inOrder = await runAtBase(version, select(failures));
  return inOrder.tests;
}

/** `tested` are the results that the base has given in this job. */
export async function sampleBase(
  run: Run,
  tested: Test[],
  open: () => Promise<Version>,
  progress: Progress,
): Promise<void> {
  const failures = unmatchedFailures(run, tested);
  if (failures.length === 0) return;
  progress.stage('Running the failing files at the base');
  try {
    run.baseSample = await sample(run, failures, await open());
  } catch (error) {
    run.notes.push(notMeasuredNote(error));
  }
}
