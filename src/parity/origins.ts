// Whose each failure and warning is: this change's, or already the base's. When in doubt it is new.
import { groupBy, keyOf, uniqueBy } from '../collections.js';
import type { Problem, Run, Test } from '../model.js';
import { entryFile } from '../repository-paths.js';
import { plainNameOf } from './tests/written-tests.js';

const hasFailed = ({ status }: Test): boolean => status === 'failed';
const isError = ({ level }: Problem): boolean => level === 'error';
const nameOf = ({ name }: Test): string => plainNameOf(name);

/** Undefined if the run has nothing to tell new from old by. */
function baseTests({ base, baseSample = [], commits, retries }: Run): Test[] | undefined {
  if (retries === undefined || commits.base === undefined) return undefined;
  // The sample is from this job, and the rest may be from the cache.
  const sampled = new Set(baseSample.map(entryFile));
  const others = (base?.tests ?? []).filter((test) => !sampled.has(entryFile(test)));
  return [...others, ...baseSample];
}

/** One for each failed check, which in a loop may fail several times. */
function failureKeys(test: Test): string[] {
  return test.problems.filter(isError).map(({ sign }) => keyOf(nameOf(test), sign));
}

/** Each failure of the base excuses one of the head. */
class OldFailures {
  private readonly left: Map<string, string[]>;

  constructor(base: Test[]) {
    const steady = base.filter((test) => hasFailed(test) && !test.passedAgain);
    this.left = groupBy(steady.flatMap(failureKeys), (key) => key);
  }

  take(test: Test): boolean {
    const keys = failureKeys(test);
    const isSigned = test.problems.filter(isError).every(({ sign }) => sign !== undefined);
    if (keys.length === 0 || !isSigned || test.passedAgain) return false;
    const taken = keys.map((key) => this.left.get(key)?.pop());
    return !taken.includes(undefined);
  }
}

/** Marks that a stored run has are replaced, since merging may have brought more of the base. */
export function withOrigins(run: Run): Run {
  const known = baseTests(run);
  const oldFailures = new OldFailures(known ?? []);
  const atBase = [
    ...(known ?? []).flatMap(({ problems }) => problems),
    ...(known && run.base ? run.base.problems : []),
  ];
  const oldWarnings = new Set(
    atBase.filter(({ level }) => level === 'warning').map(({ sign }) => sign),
  );
  oldWarnings.delete(undefined);

  function marked(problem: Problem, isOldFailure: boolean): Problem {
    const isOld = isError(problem) ? isOldFailure : oldWarnings.has(problem.sign);
    return { ...problem, isOld: isOld || undefined };
  }

  const tests = run.head.tests.map((test): Test => {
    const isOld = hasFailed(test) && oldFailures.take(test);
    const problems = test.problems.map((problem) => marked(problem, isOld));
    if (!known || !hasFailed(test)) return { ...test, problems, origin: undefined };
    return { ...test, problems, origin: isOld ? 'old' : 'new' };
  });
  const problems = run.head.problems.map((problem) => marked(problem, false));
  return { ...run, head: { ...run.head, tests, problems } };
}

/** Undefined without a base. */
export function countNewFailures(run: Run): number | undefined {
  return baseTests(run) && run.head.tests.filter(({ origin }) => origin === 'new').length;
}

/** The head's tests that pass, and failed at the base. */
export function mendedTests(run: Run): Test[] {
  const failed = (baseTests(run) ?? []).filter((test) => hasFailed(test) && !test.passedAgain);
  const passedBefore = new Set(
    baseTests(run)
      ?.filter((test) => !hasFailed(test))
      .map((test) => keyOf(nameOf(test), test.file)),
  );
  const names = new Set(failed.map(nameOf));
  for (const test of run.head.tests) {
    if (hasFailed(test) || test.problems.some(({ isFlaky }) => isFlaky)) names.delete(nameOf(test));
  }
  const passing = run.head.tests.filter(
    (test) => test.status === 'passed' && !passedBefore.has(keyOf(nameOf(test), test.file)),
  );
  return uniqueBy(
    passing.filter((test) => names.has(nameOf(test))),
    nameOf,
  );
}
