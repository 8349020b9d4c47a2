// The tests of a side as they are written. One in a loop has several runs, and is still one test.
import { groupBy, groupsOf, keyOf, type NonEmpty, sum } from '../../shared/collections.js';
import {
  type Definition,
  hasFailed,
  type Place,
  type Side,
  type Test,
} from '../../shared/model.js';
import { oneLine } from '../../shared/text/words.js';

export interface WrittenTest extends Test {
  plainName: string;
  body?: string;
  definition?: Definition;
  /** How often it ran, as a loop may run it many times. */
  runs: number;
}

/** A test of the base, and what stands for it in the head. */
export interface Pair<T = WrittenTest> {
  old: WrittenTest;
  now: T;
}

export const placeKey = ({ file, line }: Place): string => keyOf(file, line);

export const ran = ({ status }: Test): boolean => status !== 'skipped';

/** A failed test may have stopped early, and a plain script's checks are not counted. */
export const hasCountedChecks = ({ status, kind, isLooseChecks = false }: Test): boolean =>
  status === 'passed' && (kind !== 'script' || isLooseChecks);

/**
 * testthat joins nested descriptions with ": " or " / " by version, and a Markdown heading may gain
 * or lose backticks.
 */
export const plainNameOf = (name: string): string =>
  oneLine(name.replaceAll('`', '')).replaceAll(' / ', ': ');

function mostTelling(runs: NonEmpty<Test>): Test {
  const failed = runs.find(hasFailed);
  const passed = runs.find(({ status }) => status === 'passed');
  return failed ?? passed ?? runs[0];
}

/** A line may have several expectations, each named after its code. */
function definitionOf(test: Test, onItsLine: Definition[] = []): Definition | undefined {
  return onItsLine.find(({ name }) => name === test.name) ?? onItsLine.at(-1);
}

export function writtenTests({ tests, definitions, looseCode = [] }: Side): WrittenTest[] {
  const byPlace = groupBy(definitions, placeKey);
  const looseByFile = new Map(looseCode.map((definition) => [definition.file, definition]));
  const realTests = tests.filter(({ kind }) => kind !== 'outside');
  const runsOfEach = groupsOf(realTests, ({ file, line, name }) => keyOf(file, line, name));
  return runsOfEach.map((runs) => {
    const test = mostTelling(runs);
    const own = definitionOf(test, byPlace.get(placeKey(test)));
    const definition = test.kind === 'script' ? looseByFile.get(test.file ?? '') : own;
    return {
      ...test,
      checks: sum(runs.map(({ checks }) => checks)),
      plainName: plainNameOf(test.name),
      body: own?.body,
      definition,
      runs: runs.filter(ran).length,
    };
  });
}
