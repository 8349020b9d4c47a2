// Runs some of one side's test files by themselves, on either side's code, under a time limit.
import { groupBy, totalSeconds, unique } from '../../shared/collections.js';
import { isTestSupport } from '../../shared/file-kinds.js';
import {
  type Group,
  isRealResult,
  type Problem,
  type Side,
  type Test,
  wasRaised,
} from '../../shared/model.js';
import {
  entryFile,
  entryInPackage,
  groupInPackage,
  testFromRepositoryRoot,
} from '../../shared/repository-paths.js';
import type { Version } from '../sides/version.js';
import { isInterruption } from '../suite/process/endings.js';
import { groupsOfFiles, type Results, testKey } from '../suite/results.js';
import { runPass } from '../suite/run-pass.js';
import type { Runnable } from './runnables.js';

/** One side's tests, with what is known of them from its own run. */
export interface Tested {
  version: Version;
  side: Side;
  /** The file that its own run began with, which has thus run alone already. */
  firstFile?: string;
}

// A file may take this many times as long as it usually does, and this much longer.
const TIMES_THE_USUAL = 3;
const SPARE_SECONDS = 10;

/** The files that these tests ran in, from the package. */
export const filesOfTests = (tests: Test[], { version }: Tested): string[] =>
  unique(tests.map((test) => entryInPackage(test, version.source.prefix)));

export const entryFilesOf = (tested: Tested): string[] =>
  filesOfTests(tested.side.tests.filter(isRealResult), tested);

export const testsIn = (files: string[], { version, side }: Tested): Test[] =>
  side.tests.filter((test) => files.includes(entryInPackage(test, version.source.prefix)));

/** The time of these tests, and what their groups take outside any test. */
function usualSeconds(own: Test[], groups: Group[], side: Side): number {
  const inGroups = side.tests.filter((test) => groups.some(({ name }) => name === test.group));
  const setUp = totalSeconds(groups) - totalSeconds(inGroups);
  return totalSeconds(own) + Math.max(setUp, 0);
}

export async function runAlone(
  files: string[],
  tested: Tested,
  { suite, installation, standbys }: Runnable,
  extraSeconds = 0,
): Promise<Results> {
  const { prefix } = tested.version.source;
  const own = testsIn(files, tested);
  const groups = tested.side.groups.filter(({ name }) => own.some(({ group }) => group === name));
  const only = groups.map((group) => groupInPackage(group, prefix));
  const seconds =
    TIMES_THE_USUAL * usualSeconds(own, groups, tested.side) + SPARE_SECONDS + extraSeconds;
  const timeoutMinutes = Math.min(seconds / 60, suite.timeoutMinutes);
  const selection = { only, files: files.toSorted(), workers: 1 };
  const results = await (standbys?.run(installation, selection, timeoutMinutes) ??
    runPass({ ...suite, timeoutMinutes }, installation, selection));
  suite.r.signal.throwIfAborted();
  return results;
}

/** A file that hangs uses up its group's time, so the files after it get a run of their own. */
export async function runFiles(
  files: string[],
  tested: Tested,
  runnable: Runnable,
): Promise<Test[]> {
  const results = await runAlone(files, tested, runnable);
  const tests = results.tests.map((test) =>
    testFromRepositoryRoot(tested.version.source.prefix, test),
  );
  const started = groupsOfFiles(results);
  const left = files.filter((file) => !started.has(file));
  if (results.timedOut.size === 0 || left.length === 0 || left.length === files.length)
    return tests;
  return [...tests, ...(await runFiles(left, tested, runnable))];
}

/** A test's results in one run, and the errors that it had or that kept it from running. */
export class Trial {
  private readonly byKey: Map<string, Test[]>;

  constructor(private readonly tests: Test[]) {
    this.byKey = groupBy(tests, testKey);
  }

  hasRun(test: Test): boolean {
    return this.byKey.get(testKey(test))?.some(isRealResult) ?? false;
  }

  errorsOf(test: Test): Problem[] {
    const own =
      this.byKey.get(testKey(test)) ?? this.tests.filter((other) => this.stops(other, test));
    return own.flatMap(({ problems }) => problems.filter(({ level }) => level === 'error'));
  }

  /** Whether the test got past this check. Another check of it may fail all the same. */
  passes(test: Test, check: Problem): boolean {
    const isInTheWay = ({ file, line = 0, message }: Problem): boolean => {
      const endsTest = wasRaised(message) || isInterruption(message);
      return (
        (file === check.file && line === check.line) ||
        check.line === undefined ||
        (endsTest && line <= check.line)
      );
    };
    return this.hasRun(test) && !this.errorsOf(test).some(isInTheWay);
  }

  /**
   * An error earlier in its file, or in a helper. A hang or a crash elsewhere says nothing of it.
   */
  private stops(other: Test, test: Test): boolean {
    if (other.kind !== 'outside' || other.group !== test.group) return false;
    if (entryFile(other) === entryFile(test)) return true;
    const isOfHelper = other.via === undefined && isTestSupport(other.file ?? '');
    return isOfHelper && other.problems.some(({ message }) => wasRaised(message));
  }
}
