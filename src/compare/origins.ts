// Whose each failure and warning is. A failure is old only on proof: the same test fails the same
// check with the same whole message, at a base that this change cannot have broken.
import { groupBy, keyOf, uniqueBy } from '../shared/collections.js';
import {
  emptySide,
  failureKeyOf,
  hasFailed,
  isFlaky,
  type Problem,
  type Run,
  type Side,
  type Test,
} from '../shared/model.js';
import { entryFile, isCutShort } from '../shared/repository-paths.js';
import { LineMap } from './line-map.js';
import { pairTests } from './tests/matching.js';
import { plainNameOf } from './tests/written-tests.js';

const failsSteadily = (test: Test): boolean => hasFailed(test) && !test.passedAgain;
const isError = ({ level }: Problem): boolean => level === 'error';
const nameOf = ({ name }: Test): string => plainNameOf(name);
export const placeAndName = ({ file, line, name }: Pick<Test, 'file' | 'line' | 'name'>): string =>
  keyOf(file, line, name);

/** The first part of a failure key. Undefined for one from an older release, which has no parts. */
const checkOf = (problem: Problem): string | undefined =>
  /^(.+)\./.exec(failureKeyOf(problem) ?? '')?.[1];

const isSameFailure = (problem: Problem, other: Problem): boolean =>
  failureKeyOf(problem) !== undefined && failureKeyOf(problem) === failureKeyOf(other);

/** Undefined if there is no base, if the run did not get so far, or if it is from logs. */
function baseResults(run: Run): Side | undefined {
  const { base, baseSample = [], baseWritten, commits, retries, wasCancelled } = run;
  const hasFailureKeys = retries !== undefined;
  if (!hasFailureKeys || commits.base === undefined || wasCancelled) return undefined;
  // The sample is from this job and in the head's order, and the rest may be neither.
  const sampled = new Set(baseSample.map(entryFile));
  const others = (base?.tests ?? []).filter((test) => !sampled.has(entryFile(test)));
  return { ...emptySide(), ...baseWritten, ...base, tests: [...others, ...baseSample] };
}

/** For a failed test of the head, the base's results of the same test. */
function resultsAtBase(base: Side, { head, changes = [] }: Run): (test: Test) => Test[] {
  const isAllPassed = base.tests.every(({ status }) => status === 'passed');
  if ((isAllPassed && base.cutShort.length === 0) || !head.tests.some(hasFailed)) return () => [];
  const lineMap = new LineMap(changes);
  const pairs = pairTests(base, head, lineMap);
  const successors = new Map(pairs.map(({ old, now }) => [placeAndName(old), placeAndName(now)]));

  // An error outside any test has only its file to go by.
  const keyInHead = (old: Test): string | undefined =>
    old.kind === 'outside'
      ? keyOf(lineMap.file(old.file ?? ''))
      : successors.get(placeAndName(old));
  const results = groupBy(base.tests, keyInHead);
  return (test) => {
    return results.get(test.kind === 'outside' ? keyOf(test.file ?? '') : placeAndName(test)) ?? [];
  };
}

/** Whether the base leaves open if a failure that is not proved old is the change's doing. */
function isUnjudged(test: Test, atBase: Test[], base: Side, run: Run, back: LineMap): boolean {
  const isFaithful = run.baseUnfaithful === undefined;
  // What keeps a test from passing at an unfaithful base may be the change itself.
  if (atBase.length > 0) return !isFaithful && atBase.every(({ status }) => status !== 'passed');
  const { file = '', line } = test;
  const oldFile = back.file(file);
  const isNewCode = oldFile === undefined || (line !== undefined && !back.line(file, line));
  if (isNewCode) return false;
  if (!run.base && !run.baseSample) return true;
  const endsFile = (old: Test): boolean =>
    old.kind === 'outside' && old.file === oldFile && (hasFailed(old) || !isFaithful);
  return isCutShort(oldFile, base) || base.tests.some(endsFile);
}

/** Each error of the base excuses one of the head, so it is taken out of `unused`. */
function takeSameErrors(test: Test, unused: Problem[]): boolean {
  const own = test.problems.filter(isError);
  const taken = own.map((problem) => {
    const index = unused.findIndex((other) => isSameFailure(problem, other));
    return index < 0 ? undefined : unused.splice(index, 1);
  });
  return own.length > 0 && !taken.includes(undefined);
}

/** The base's message, if the same check fails there in another way. */
function otherMessage(problem: Problem, atBase: Problem[]): string | undefined {
  const check = checkOf(problem);
  if (check === undefined || atBase.some((other) => isSameFailure(problem, other)))
    return undefined;
  return atBase.find((other) => checkOf(other) === check)?.message;
}

function warningKeysOf(base: Side | undefined): Set<string> {
  const all = base ? [...base.tests.flatMap(({ problems }) => problems), ...base.problems] : [];
  const warnings = all.filter(({ level }) => level === 'warning');
  return new Set(warnings.flatMap((warning) => failureKeyOf(warning) ?? []));
}

/** Marks that a stored run has are replaced, since merging may have brought more of the base. */
export function withOrigins(run: Run): Run {
  const base = baseResults(run);
  const resultsOf = base && resultsAtBase(base, run);
  // The runs of a loop share their errors at the base, so each of those excuses only one.
  const unusedErrors = new Map<Test | undefined, Problem[]>();
  const oldWarnings = warningKeysOf(base);
  const back = new LineMap(run.changes ?? []).reversed();
  const isFaithful = run.baseUnfaithful === undefined;

  function marked(problem: Problem, isOldFailure = false, atBase: Problem[] = []): Problem {
    const isOld = isError(problem) ? isOldFailure : oldWarnings.has(failureKeyOf(problem) ?? '');
    const baseMessage = isError(problem) ? otherMessage(problem, atBase) : undefined;
    return { ...problem, isOld: isOld || undefined, baseMessage };
  }

  function errorsIn(results: Test[]): Problem[] {
    const problems = results.filter(failsSteadily).flatMap((test) => test.problems);
    const errors = unusedErrors.get(results[0]) ?? problems.filter(isError);
    unusedErrors.set(results[0], errors);
    return errors;
  }

  const tests = run.head.tests.map((test): Test => {
    const results = resultsOf && hasFailed(test) ? resultsOf(test) : [];
    const unused = failsSteadily(test) ? errorsIn(results) : [];
    const atBase = [...unused];
    const isOld = takeSameErrors(test, unused) && isFaithful;
    const problems = test.problems.map((problem) => marked(problem, isOld, atBase));
    if (!base || !hasFailed(test))
      return { ...test, problems, origin: undefined, isUnjudged: undefined };
    const isOpen = !isOld && isUnjudged(test, results, base, run, back);
    return { ...test, problems, origin: isOld ? 'old' : 'new', isUnjudged: isOpen || undefined };
  });
  const problems = run.head.problems.map((problem) => marked(problem));
  return { ...run, head: { ...run.head, tests, problems } };
}

/** Undefined without a base. */
export function countNewFailures(run: Run): number | undefined {
  return baseResults(run) && run.head.tests.filter(({ origin }) => origin === 'new').length;
}

/** The head's tests that pass, and failed at the base. */
export function mendedTests(run: Run): Test[] {
  const atBase = run.baseUnfaithful ? [] : (baseResults(run)?.tests ?? []);
  const passed = atBase.filter((test) => !hasFailed(test));
  const passedBefore = new Set(passed.map((test) => keyOf(nameOf(test), test.file)));
  const names = new Set(atBase.filter(failsSteadily).map(nameOf));
  for (const test of run.head.tests) {
    if (hasFailed(test) || isFlaky(test)) names.delete(nameOf(test));
  }
  const passing = run.head.tests.filter(
    (test) => test.status === 'passed' && !passedBefore.has(keyOf(nameOf(test), test.file)),
  );
  return uniqueBy(
    passing.filter((test) => names.has(nameOf(test))),
    nameOf,
  );
}

/** Whether tests went unrun after an old failure. They could have shown a new one. */
export function oldFailureHidesTests({ head }: Run): boolean {
  const old = head.tests.filter(({ origin }) => origin === 'old');
  if (old.length === 0) return false;
  const ran = new Set(head.tests.map(({ file, line }) => keyOf(file, line)));
  const unrun = head.definitions.filter(({ file, line }) => !ran.has(keyOf(file, line)));
  // An error in `describe()` ends the tests inside it.
  const endsInnerTests = (test: Test): boolean =>
    unrun.some(({ file, name = '' }) => {
      return file === test.file && plainNameOf(name).startsWith(`${nameOf(test)}: `);
    });
  return head.cutShort.length > 0 || old.some(endsInnerTests);
}

/** Experiments wait until these are mended. */
export const hasPressingFaults = (run: Run): boolean =>
  run.errors.length > 0 || countNewFailures(withOrigins(run)) !== 0;
