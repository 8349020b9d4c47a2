// `retries`: a failed test runs again, and one that then passes is flaky.
import { groupBy } from '../collections.js';
import type { Problem, Test } from '../model.js';
import { type Findings, testKey } from './findings.js';
import { type Repeater, type Repetition, whereToRepeat } from './repeat.js';

const hasFailed = ({ status }: Test): boolean => status === 'failed';

function asFlaky(failure: Test, passing: Test = failure): Test {
  const errors = failure.problems.filter(({ level }) => level === 'error');
  const warnings = errors.map((problem): Problem => ({
    ...problem,
    level: 'warning',
    isFlaky: true,
  }));
  const others = passing.problems.filter(({ level }) => level !== 'error');
  return {
    ...passing,
    status: 'passed',
    passedAgain: undefined,
    problems: [...warnings, ...others],
  };
}

/** A test keeps its first result unless that was a failure and it has now passed. */
function resultsAfter(earlier: Findings, { findings: later, scope }: Repetition): Test[] {
  const laterRuns = groupBy(later.tests.filter(scope), testKey);
  const known = new Set(earlier.tests.map(testKey));
  const results = earlier.tests.filter(scope).map((test) => {
    if (!hasFailed(test)) return test;
    const runs: Test[] = laterRuns.get(testKey(test)) ?? [];
    if (runs.some(hasFailed)) return test;
    const passing = runs.find(({ status }) => status === 'passed');
    // An error outside any test leaves no result when it does not happen.
    const isGone =
      test.kind === 'outside' &&
      !later.failed.some(({ kind, group }) => kind === 'outside' && group === test.group);
    return passing || isGone ? asFlaky(test, passing) : test;
  });
  // The first failure may have kept these from running.
  const newlyReached = later.tests.filter((test) => scope(test) && !known.has(testKey(test)));
  return [...results, ...newlyReached];
}

export async function retry(
  first: Findings,
  retries: number,
  repeater: Repeater,
): Promise<Findings> {
  let findings = first;
  for (let round = 0; round < retries; round++) {
    const failed = findings.failed.filter(({ group }) => !findings.timedOut.has(group));
    if (failed.length === 0) break;
    for (const repetition of await repeater.repeat(findings, whereToRepeat(failed, findings))) {
      const others = findings.tests.filter((test) => !repetition.scope(test));
      const tests = [...others, ...resultsAfter(findings, repetition)];
      findings = findings.replacedBy(repetition.findings, repetition.scope);
      findings.tests = tests;
    }
  }
  return findings;
}

/** These have passed twice since they failed, in their order, which is all that a retry asks. */
export function forgivePassedAgain(findings: Findings): void {
  findings.tests = findings.tests.map((test) => (test.passedAgain ? asFlaky(test) : test));
}
