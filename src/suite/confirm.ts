// covr never decides the verdict: what failed under it, or can tell that it is there, runs again.
import { unique } from '../collections.js';
import type { Test } from '../model.js';
import { plural, quote, someOf } from '../text/words.js';
import { type Findings, testKey } from './findings.js';
import type { Repeatable, Repeater } from './repeat.js';

export interface Repeaters {
  plain: Repeater;
  /** It is made only if it is needed, since covr must have finished first. */
  instrumented: () => Promise<Repeater>;
}

function failingOnlyIn(these: Findings, others: Findings): Test[] {
  const alsoFailing = new Set(others.failed.map(testKey));
  return these.failed.filter((test) => !alsoFailing.has(testKey(test)));
}

function noteDifference(findings: Findings, tests: Test[], when: string): void {
  if (tests.length === 0) return;
  const names = unique(tests.map(({ name }) => name));
  findings.notes.add(
    `${plural(names.length, 'test')} failed only ${when}: ${someOf(names.map(quote))}. ` +
      'The result without covr stands.',
  );
}

/** The first failure stands, in place of the later pass. */
function reinstate(findings: Findings, failures: Test[]): void {
  for (const failure of failures) {
    const test = { ...failure, passedAgain: true };
    const index = findings.tests.findIndex(
      (other) => testKey(other) === testKey(failure) && !other.passedAgain,
    );
    if (index < 0) findings.tests.push(test);
    else findings.tests[index] = test;
  }
}

/** Returns the findings that stand. */
export async function confirm(
  instrumented: Findings,
  doubts: Repeatable,
  repeaters: Repeaters,
): Promise<Findings> {
  let findings = instrumented;
  for (const { findings: plain, scope } of await repeaters.plain.repeat(instrumented, doubts)) {
    findings = findings.replacedBy(plain, scope);
  }
  noteDifference(findings, failingOnlyIn(findings, instrumented), 'without covr');

  // A failure is covr's doing only if it comes back with covr.
  const passedWithout = failingOnlyIn(instrumented, findings);
  if (passedWithout.length === 0) return findings;
  const groups = unique(passedWithout.map(({ group }) => group));
  const repeater = await repeaters.instrumented();
  const { findings: again } = await repeater.repeatInOrder(instrumented, groups);
  const failedAgain = new Set(again.failed.map(testKey));
  const isByCovr = (test: Test): boolean => failedAgain.has(testKey(test));
  noteDifference(findings, passedWithout.filter(isByCovr), 'in the run instrumented by covr');
  reinstate(
    findings,
    passedWithout.filter((test) => !isByCovr(test)),
  );
  return findings;
}
