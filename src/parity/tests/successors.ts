// The tests of the head that took over from tests whose name and body are both gone.
import { groupBy } from '../../collections.js';
import type { Definition } from '../../model.js';
import type { CallTracker } from './calls.js';
import { type Pair, ran, type WrittenTest } from './written-tests.js';

export interface Succession {
  /** A test that runs, or is skipped, makes their calls. */
  inherited: Pair[];
  /** A test that has no result makes them. */
  inheritedByIdle: Pair<Definition>[];
  /** Every test that took over some calls, so is not wholly new. */
  successors: Set<WrittenTest>;
  removed: { old: WrittenTest; functions: string[] }[];
}

/** Takes from `olds` the tests that it can account for. */
export function takeSuccessors(
  olds: Set<WrittenTest>,
  candidates: WrittenTest[],
  headTests: WrittenTest[],
  tracker: CallTracker,
): Succession {
  const byDefinition = groupBy(headTests, ({ definition }) => definition);
  const byFile = groupBy(headTests, ({ file }) => file);
  const succession: Succession = {
    inherited: [],
    inheritedByIdle: [],
    successors: new Set(),
    removed: [],
  };

  /** Code outside any test runs with the tests of its file. */
  function resultOf(successor: Definition): WrittenTest | undefined {
    const isLoose = successor.line === undefined;
    const results =
      byDefinition.get(successor) ?? (isLoose ? byFile.get(successor.file) : undefined);
    return results?.find(ran) ?? results?.[0];
  }

  for (const old of candidates) {
    if (!old.definition) continue;
    const functions = tracker.deletedSubjects(old.definition);
    const definitions = tracker.mainSuccessorsOf(old.definition);
    const results = definitions.flatMap((successor) => resultOf(successor) ?? []);
    const now = results.find(ran) ?? results[0];
    const idle = definitions.find(({ line }) => line !== undefined);
    if (functions.length > 0) succession.removed.push({ old, functions });
    else if (now) succession.inherited.push({ old, now });
    else if (idle) succession.inheritedByIdle.push({ old, now: idle });
    else continue;
    olds.delete(old);
    for (const successor of [...definitions, ...tracker.successorsOf(old.definition)]) {
      for (const test of byDefinition.get(successor) ?? []) succession.successors.add(test);
    }
  }
  return succession;
}
