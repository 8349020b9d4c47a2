// Runs one side's changed tests on the other side's code, and proves each failure.
import { definitionsOnlyIn } from '../../compare/changed-tests.js';
import { placeKey } from '../../compare/tests/written-tests.js';
import { uniqueBy } from '../../shared/collections.js';
import {
  type CrossedTest,
  hasFailed,
  isRealResult,
  type Problem,
  type Test,
} from '../../shared/model.js';
import { entryFile } from '../../shared/repository-paths.js';
import { textIn } from '../../shared/system/directories.js';
import { untilAborted } from '../../shared/system/signals.js';
import { plural } from '../../shared/text/words.js';
import { UserError } from '../../shared/user-error.js';
import { testKey } from '../suite/results.js';
import { filesToCross } from './choose.js';
import { type Edits, goesWithTests } from './edits.js';
import { failureOf } from './failure.js';
import type { Runnable, Runnables } from './runnables.js';
import { entryFilesOf, filesOfTests, runFiles, type Tested, testsIn, Trial } from './trial.js';

const INSTALL_MINUTES = 2;
const UNSTEADY = { kind: 'unsteady', message: '' } as const;

/** One side's tests on the other side's code. */
export interface Direction {
  name: 'base' | 'head';
  tests: Tested;
  code: Tested;
  edits: Edits;
}

interface Failing {
  test: Test;
  errors: Problem[];
}

/** It is not waited for beyond a limit, since the verdict is known already. */
async function installedInTime<Result>(installing: Promise<Result>): Promise<Result> {
  const limit = AbortSignal.timeout(INSTALL_MINUTES * 60_000);
  return untilAborted(installing, limit).catch((error: unknown) => {
    if (!limit.aborted) throw error;
    throw new UserError(`the package took more than ${INSTALL_MINUTES} minutes to install.`);
  });
}

export function chosenFiles({ name, tests, code, edits }: Direction): string[] {
  const { source, hints } = tests.version;
  const written = [tests, code].flatMap(({ side }) => [...side.definitions, ...side.tests]);
  const paths = written.flatMap((test) =>
    'kind' in test && test.kind === 'outside' ? [] : (entryFile(test) ?? []),
  );
  const loaded = new Set(
    [tests, code].flatMap(({ side }) =>
      side.tests.flatMap(({ via, file }) => (via ? (file ?? []) : [])),
    ),
  );
  const testFiles = new Set(
    paths.filter((path) => !loaded.has(path)).map((path) => path.slice(source.prefix.length)),
  );
  const support = hints.files.filter(
    (file) => goesWithTests(tests.version)(file) && !testFiles.has(file),
  );
  const textOf = (file: string): string => textIn(source.root, file);
  return filesToCross(name, edits, { entries: entryFilesOf(tests), support, textOf }, testFiles);
}

/** Whether the change has edited this very test, and not only something in its file. */
function changedTestFinder({ name, tests, code, edits }: Direction): (test: Test) => boolean {
  const places = new Set(definitionsOnlyIn(tests.side, code.side).map(placeKey));
  const own = name === 'base' ? edits.onlyAtBase : edits.onlyInHead;
  const files = new Set(own.map(({ file }) => tests.version.source.prefix + file));
  // A script has no definitions, and nor have some frameworks' tests.
  const defined = new Set(tests.side.definitions.map(({ file }) => file));
  return (test) =>
    defined.has(test.file ?? '') ? places.has(placeKey(test)) : files.has(test.file ?? '');
}

const filesOf = (failing: Failing[], tests: Tested): string[] =>
  filesOfTests(
    failing.map(({ test }) => test),
    tests,
  );

/** A check may fail only for lack of the files before it, so it must pass alone on its own code. */
async function controlled(
  failing: Failing[],
  tests: Tested,
  runnables: Runnables,
): Promise<Failing[]> {
  const files = filesOf(failing, tests);
  if (files.length === 0) return [];
  let results = tests.side.tests;
  // An R that started early has loaded more, so its control must be one too.
  const startedEarly = runnables.crossed.standbys !== undefined;
  if (startedEarly || files.some((file) => file !== tests.firstFile)) {
    results = await runFiles(files, tests, await installedInTime(runnables.control()));
  }
  const control = new Trial(results);
  return failing.map(({ test, errors }) => ({
    test,
    errors: errors.filter((error) => control.passes(test, error)),
  }));
}

/** Keeps the checks that fail in a second run too. */
async function seenTwice(failing: Failing[], tests: Tested, crossed: Runnable): Promise<Failing[]> {
  if (failing.length === 0) return [];
  const again = new Trial(await runFiles(filesOf(failing, tests), tests, crossed));
  return failing.map(({ test, errors }) => {
    const places = new Set(again.errorsOf(test).map(placeKey));
    return { test, errors: errors.filter((error) => places.has(placeKey(error))) };
  });
}

/**
 * An error outside a test stops many. It is one finding about the old code's behaviour, but each
 * changed test of the head fails by it.
 */
function ownFailures(
  all: Failing[],
  trial: Trial,
  isChanged: (test: Test) => boolean,
  name: Direction['name'],
): Failing[] {
  const failing = all.filter(({ errors }) => errors.length > 0);
  const stopped = failing.filter(({ test }) => !trial.hasRun(test));
  const blamed = stopped.filter(({ test }) => isChanged(test));
  const ofEachError = uniqueBy(stopped, ({ errors }) => errors[0]);
  const kept = name === 'head' && blamed.length > 0 ? blamed : ofEachError;
  return [...failing.filter(({ test }) => trial.hasRun(test)), ...kept];
}

async function runAndProve(
  files: string[],
  direction: Direction,
  runnables: Runnables,
): Promise<CrossedTest[]> {
  const { name, tests } = direction;
  const trial = new Trial(await runFiles(files, tests, runnables.crossed));

  const inFiles = testsIn(files, tests).filter(isRealResult);
  // The head's tests count only if they pass. An old test is judged check by check.
  const candidates = uniqueBy(
    inFiles.filter((test) => name === 'base' || !hasFailed(test)),
    testKey,
  );
  const isChanged = changedTestFinder(direction);
  const own = new Trial(tests.side.tests);
  const all = candidates.flatMap((test): Failing[] => {
    const errors = trial.errorsOf(test);
    // A check that fails on its own side's code too says nothing about the change.
    const telling = errors.filter((error) => own.passes(test, error));
    return errors.length > 0 && telling.length === 0 ? [] : [{ test, errors: telling }];
  });
  const failing = ownFailures(all, trial, isChanged, name);

  const proved = await controlled(failing, tests, runnables);
  const isShown = ({ test, errors }: Failing): boolean =>
    errors.some((error) => {
      const { kind } = failureOf(error, test, direction);
      return name === 'base' ? kind === 'behaviour' : kind !== 'no-end';
    });
  const confirmed = [
    ...(await seenTwice(proved.filter(isShown), tests, runnables.crossed)),
    ...proved.filter((other) => !isShown(other)),
  ];

  const passing = all.filter(
    ({ test, errors }) => errors.length === 0 && isChanged(test) && trial.hasRun(test),
  );
  return [
    ...confirmed.map(({ test, errors }): CrossedTest => {
      const failures = errors.map((error) => failureOf(error, test, direction));
      const failure = failures.find(({ kind }) => kind === 'behaviour') ?? failures[0] ?? UNSTEADY;
      return { name: test.name, file: test.file ?? '', line: test.line, failure };
    }),
    ...passing.map(({ test }) => ({ name: test.name, file: test.file ?? '', line: test.line })),
  ];
}

export async function crossOneWay(
  direction: Direction,
  prepare: () => Promise<Runnables>,
): Promise<CrossedTest[]> {
  const { name, tests, code } = direction;
  const files = chosenFiles(direction);
  if (files.length === 0) return [];
  const whose =
    name === 'base' ? "the base's tests on the new code" : "the changed tests on the base's code";
  (name === 'head' ? tests : code).version.progress.stage(
    `Running ${plural(files.length, 'file')} of ${whose}`,
  );
  return runAndProve(files, direction, await installedInTime(prepare()));
}
