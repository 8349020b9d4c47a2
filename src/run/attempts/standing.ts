// Which result stands for each test of one side, after the repeats that it has had.
import { groupBy } from '../../shared/collections.js';
import { hasFailed, type Problem, type Test, withFailureKey } from '../../shared/model.js';
import { failedTests, type Results, testKey } from '../suite/results.js';
import { type Facts, type Ran, type Runs, withReason } from './attempt.js';
import { settledBy } from './repeat.js';
import { replaced } from './replace.js';

export function failingOnlyIn(these: Results, others: Results): Test[] {
  const alsoFailing = new Set(failedTests(others).map(testKey));
  return failedTests(these).filter((test) => !alsoFailing.has(testKey(test)));
}

/** R CMD check has no covr, so a result without it stands over one with it. */
export function resultsWithoutCovr({ first, repeats }: Runs, facts: Facts): Results {
  let results = first.results;
  for (const repeat of withReason(repeats, 'without-covr')) {
    results = replaced(results, repeat.results, settledBy(first.results, repeat, facts));
  }
  return results;
}

/** The tests that failed under covr and passed without it, by how they did under covr again. */
export function passedWithoutCovr(runs: Runs, facts: Facts): { byCovr: Test[]; byChance: Test[] } {
  const passed = failingOnlyIn(runs.first.results, resultsWithoutCovr(runs, facts));
  const [again] = withReason(runs.repeats, 'with-covr-again');
  const failedAgain = new Set(again && failedTests(again.results).map(testKey));
  return {
    byCovr: passed.filter((test) => failedAgain.has(testKey(test))),
    byChance: passed.filter((test) => !failedAgain.has(testKey(test))),
  };
}

/** The passing try, with the failure as a warning. */
function asFlaky(failure: Test, passing: Test = { ...failure, problems: [] }): Test {
  const errors = failure.problems.filter(({ level }) => level === 'error');
  const warnings = errors.map((problem): Problem => {
    return withFailureKey({ ...problem, level: 'warning', isFlaky: true }, undefined);
  });
  return { ...passing, status: 'passed', problems: [...warnings, ...passing.problems] };
}

/** A failure that covr did not cause stands, unless `retries` allows a second try. */
function withPassedAgain(runs: Runs, facts: Facts): Results {
  const results = resultsWithoutCovr(runs, facts);
  const [again] = withReason(runs.repeats, 'with-covr-again');
  const tests = [...results.tests];
  const taken = new Set<number>();
  for (const failure of passedWithoutCovr(runs, facts).byChance) {
    const found = tests.findIndex((test, index) => {
      return testKey(test) === testKey(failure) && !taken.has(index);
    });
    const later = tests[found];
    // An error outside any test leaves no result when it does not happen.
    const hasPassed = later ? later.status === 'passed' : failure.kind === 'outside';
    const index = later ? found : tests.length;
    taken.add(index);
    if (!again) tests[index] = failure;
    else if (hasPassed && facts.retries > 0) tests[index] = asFlaky(failure, later);
    else tests[index] = { ...failure, passedAgain: true };
  }
  return { ...results, tests };
}

/** A test keeps its earlier result, unless that was a failure and it has now passed. */
function afterRetry(earlier: Results, retry: Ran, facts: Facts): Results {
  const scope = settledBy(earlier, retry, facts);
  const retried = retry.results.tests.filter(scope);
  const tries = groupBy(retried, testKey);
  const failsOutsideTests = (group: string): boolean =>
    retried.some((test) => test.group === group && test.kind === 'outside' && hasFailed(test));

  function resultOf(test: Test): Test {
    if (!hasFailed(test) || !scope(test)) return test;
    const own: Test[] = tries.get(testKey(test)) ?? [];
    if (own.some(hasFailed)) return test;
    const passing = own.find(({ status }) => status === 'passed');
    if (passing) return asFlaky(test, passing);
    return test.kind === 'outside' && !failsOutsideTests(test.group) ? asFlaky(test) : test;
  }

  // The first failure may have kept these from running.
  const known = new Set(earlier.tests.map(testKey));
  const newlyReached = retried.filter((test) => !known.has(testKey(test)));
  const tests = [...earlier.tests.map(resultOf), ...newlyReached];
  return { ...replaced(earlier, retry.results, scope), tests };
}

/** Runs for coverage or for chance lines are not among those that count here. */
export function standingResults(runs: Runs, facts: Facts): Results {
  let results = withPassedAgain(runs, facts);
  for (const retry of withReason(runs.repeats, 'retry')) {
    results = afterRetry(results, retry, facts);
  }
  return results;
}
