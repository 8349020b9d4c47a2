// What the report says about how the attempts went.
import { unique } from '../../shared/collections.js';
import type { Test } from '../../shared/model.js';
import { plural, quote, someOf } from '../../shared/text/words.js';
import {
  currentAttempts,
  type Facts,
  headSides,
  isRefused,
  type Log,
  type Runs,
  runsOf,
  type SideName,
} from '../attempts/attempt.js';
import { deservesFigure } from '../attempts/sides.js';
import {
  failingOnlyIn,
  passedWithoutCovr,
  resultsWithoutCovr,
  standingResults,
} from '../attempts/standing.js';

function failedOnlyNote(tests: Test[], when: string): string[] {
  if (tests.length === 0) return [];
  const names = unique(tests.map(({ name }) => name));
  return [
    `${plural(names.length, 'test')} failed only ${when}: ${someOf(names.map(quote))}. ` +
      'We report the result without covr, as R CMD check would.',
  ];
}

function notesOfRuns(runs: Runs, facts: Facts): string[] {
  const onlyWithout = failingOnlyIn(resultsWithoutCovr(runs, facts), runs.first.results);
  return [...standingResults(runs, facts).notes, ...failedOnlyNote(onlyWithout, 'without covr')];
}

/** Such a test passes, so there is nothing that the change must act on. */
export function covrOnlyNotes(log: Log, facts: Facts): string[] {
  const runs = isRefused(log) ? [] : headSides(facts).flatMap((side) => runsOf(log, side) ?? []);
  const tests = runs.flatMap((own) => passedWithoutCovr(own, facts).byCovr);
  return failedOnlyNote(tests, 'in the run instrumented by covr');
}

/** Why covr gave no figure for a side whose tests ran. */
function coverageFault(log: Log, side: SideName, facts: Facts): string | undefined {
  const first = runsOf(log, side)?.first;
  if (!first || first.measured || !deservesFigure(first.results.tests, facts)) return undefined;
  const own = log.filter(({ request }) => request.side === side);
  return first.coverageFault ?? own.find((attempt) => attempt.outcome === 'not-built')?.why;
}

export function headNotes(log: Log, facts: Facts): string[] {
  if (isRefused(log)) return [];
  return headSides(facts).flatMap((side) => {
    const runs = runsOf(log, side);
    const notes = runs ? notesOfRuns(runs, facts) : [];
    const fault = coverageFault(log, side, facts);
    if (fault !== undefined) notes.push(`Coverage was not measured: ${fault}.`);
    return notes;
  });
}

/** Whatever goes wrong with the base is a note, and costs only the comparison. */
export function baseFaultNotes(log: Log, facts: Facts): string[] {
  const attempts = [...currentAttempts(log, 'base'), ...currentAttempts(log, 'sample')];
  const unbuilt = attempts.filter((attempt) => attempt.outcome === 'not-built');
  const failure = unbuilt.find(({ request }) => request.build === 'plain');
  if (failure) return [`There is nothing to compare with: ${failure.why}`];
  const fault = coverageFault(log, 'base', facts);
  return fault === undefined ? [] : [`The base's coverage was not measured: ${fault}.`];
}

export function unreadTestsNotes(log: Log, facts: Facts): string[] {
  const first = runsOf(log, 'head')?.first;
  if (!first || first.suite.written || !facts.comparesSuites) return [];
  return ["R could not read the tests' source, so they are compared by their names alone."];
}
