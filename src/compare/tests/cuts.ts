// Whether a test's source shows a loss when its count of checks falls. The count alone does not: a
// loop of 50 checks and one comparison of two vectors test the same.
import { sum, unique } from '../../shared/collections.js';
import type { Definition, IgnoredChecks } from '../../shared/model.js';
import type { FewerChecks } from './fates.js';
import type { WrittenTest } from './written-tests.js';

const LOOPS = ['for', 'while', 'repeat'];
// This is how `lapply()` and its kin get a loop's body.
const APPLIED = ['function'];
// A loop that is rewritten loses variables. A number or a kind of check is no variable.
const VARIABLE = /^(?!expect_|check[A-Z]|has_|(TRUE|FALSE|NULL|NaN|Inf|NA\w*)$)[a-zA-Z][\w.]*$/;
// Each framework has its own word for the plainest check.
const PLAIN_CHECK = /^(expect_(equal|identical|true)|check(Equals|Identical|True)|assert)$/;

const definitionsOf = (tests: WrittenTest[]): Definition[] =>
  tests.flatMap(({ definition }) => definition ?? []);

const wordsIn = (definitions: Definition[]): string[] =>
  definitions.flatMap(({ words = '' }) => words.split(' '));

/** How many more of these words the test has now. */
function growthOf(counted: string[], before: Definition[], after: Definition[]): number {
  const countIn = (definitions: Definition[]): number =>
    wordsIn(definitions).filter((word) => counted.includes(word)).length;
  return countIn(after) - countIn(before);
}

/** It makes fewer calls into the package, and no other in their place. */
function dropsCalls(before: Definition[], after: Definition[]): boolean {
  const callsIn = (definitions: Definition[]): string[] =>
    unique(definitions.flatMap(({ calls = [] }) => calls.map(([code]) => code)));
  const [old, now] = [callsIn(before), callsIn(after)];
  return now.length < old.length && now.every((call) => old.includes(call));
}

/** A value or a kind of check is gone, and no loop has taken its own words with it. */
function dropsWords(before: Definition[], after: Definition[]): boolean {
  const [old, now] = [wordsIn(before), wordsIn(after)];
  if (growthOf([...LOOPS, ...APPLIED], before, after) < 0) return false;
  const kept = new Set(now);
  const gone = old.filter((word) => !kept.has(word) && !PLAIN_CHECK.test(word));
  const hadLoop = old.some((word) => LOOPS.includes(word));
  return gone.some((word) => !hadLoop || !VARIABLE.test(word));
}

function newlyIgnored(before: Definition[], after: Definition[]): IgnoredChecks[] | undefined {
  const ignoredIn = (definitions: Definition[]): IgnoredChecks[] =>
    definitions.flatMap(({ ignoredChecks = [] }) => ignoredChecks);
  const total = (all: IgnoredChecks[]): number => sum(all.map(({ count }) => count));
  return total(ignoredIn(after)) > total(ignoredIn(before)) ? ignoredIn(after) : undefined;
}

export function evidenceOfCut(
  olds: WrittenTest[],
  tests: WrittenTest[],
): Pick<FewerChecks, 'isOnlyCount' | 'ignored'> {
  const [before, after] = [definitionsOf(olds), definitionsOf(tests)];
  const isRead = [...olds, ...tests].every(({ definition }) => definition?.words !== undefined);
  // A loop's calls are read one by one, and those in `vapply()` are not.
  const isLoopApplied = growthOf(LOOPS, before, after) < 0 && growthOf(APPLIED, before, after) > 0;
  const showsLoss = (dropsCalls(before, after) && !isLoopApplied) || dropsWords(before, after);
  return {
    isOnlyCount: isRead && !showsLoss,
    ignored: newlyIgnored(before, after),
  };
}
