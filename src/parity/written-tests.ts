// The tests of a side as they are written. One in a loop has several runs, and is still one test.
import { groupsOf, keyOf, type NonEmpty, sum } from '../collections.js';
import type { Place, Side, Test } from '../model.js';
import { oneLine } from '../text/words.js';

export interface WrittenTest extends Test {
  plainName: string;
  body?: string;
}

/** A test of the base, and what stands for it in the head. */
export interface Pair<T = WrittenTest> {
  old: WrittenTest;
  now: T;
}

export const placeKey = ({ file, line }: Place): string => keyOf(file, line);

export const ran = ({ status }: Test): boolean => status !== 'skipped';

/**
 * testthat joins nested descriptions with ": " or " / " by version, and a Markdown heading may gain
 * or lose backticks.
 */
export const plainNameOf = (name: string): string =>
  oneLine(name.replaceAll('`', '')).replaceAll(' / ', ': ');

function mostTelling(runs: NonEmpty<Test>): Test {
  const failed = runs.find(({ status }) => status === 'failed');
  const passed = runs.find(({ status }) => status === 'passed');
  return failed ?? passed ?? runs[0];
}

export function writtenTests({ tests, definitions }: Side): WrittenTest[] {
  const bodies = new Map(definitions.map((definition) => [placeKey(definition), definition.body]));
  const realTests = tests.filter(({ kind }) => kind !== 'outside');
  const runsOfEach = groupsOf(realTests, ({ file, line, name }) => keyOf(file, line, name));
  return runsOfEach.map((runs) => {
    const test = mostTelling(runs);
    return {
      ...test,
      checks: sum(runs.map(({ checks }) => checks)),
      plainName: plainNameOf(test.name),
      body: bodies.get(placeKey(test)),
    };
  });
}
