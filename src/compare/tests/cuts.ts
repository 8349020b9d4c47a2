// Whether a test's source shows a loss when its count of checks falls. The count alone does not: a
// loop of 50 checks and one comparison of two vectors test the same.
import { sum, unique } from '../../shared/collections.js';
import type { Definition, IgnoredChecks } from '../../shared/model.js';
import type { FewerChecks } from './fates.js';
import type { WrittenTest } from './written-tests.js';

// `function` is how `lapply()` and its kin get a loop's body.
const LOOPS = ['for', 'while', 'repeat', 'function'];
// Each framework has its own word for the plainest check.
const PLAIN_CHECK = /^(expect_(equal|identical|true)|check(Equals|Identical|True)|assert)$/;

const definitionsOf = (tests: WrittenTest[]): Definition[] =>
  tests.flatMap(({ definition }) => definition ?? []);

const wordsIn = (definitions: Definition[]): string[] =>
  definitions.flatMap(({ words = '' }) => words.split(' '));

const loopsIn = (words: string[]): number => words.filter((word) => LOOPS.includes(word)).length;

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
  if (loopsIn(now) < loopsIn(old)) return false;
  const kept = new Set(now);
  return old.some((word) => !kept.has(word) && !PLAIN_CHECK.test(word));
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
  return {
    isOnlyCount: isRead && !dropsCalls(before, after) && !dropsWords(before, after),
    ignored: newlyIgnored(before, after),
  };
}
