// Runs each side's changed tests on the other side's code. It starts when the comparison is
// complete, and changes no count and no verdict.
import { LineMap } from '../../compare/line-map.js';
import { hasPressingFaults, placeAndName } from '../../compare/origins.js';
import { pairTests } from '../../compare/tests/matching.js';
import type { Config } from '../../input/config/config.js';
import type { Change, CrossedTest, Crossing, Run, Side } from '../../shared/model.js';
import { inBackground } from '../../shared/once.js';
import { describeError } from '../../shared/user-error.js';
import { type Facts, type Log, runsOf } from '../attempts/attempt.js';
import { whyBaseFailed } from '../sides/base-failure.js';
import type { Workplace } from '../sides/perform.js';
import type { Version } from '../sides/version.js';
import { groupsOfFiles } from '../suite/results.js';
import { touchesCodeAndTests } from './edits.js';
import { crossOneWay, type Direction } from './one-way.js';
import { type Runnables, runnablesFor } from './runnables.js';
import type { Tested } from './trial.js';

const NOTHING_TO_CROSS: Crossing = { newTests: [], oldTests: [], notes: [] };

export const crossesTests = ({ crossTest }: Config, { comparesSuites }: Facts): boolean =>
  crossTest !== 'false' && comparesSuites;

function testedOf(version: Version, side: Side, log: Log, name: 'base' | 'head'): Tested {
  const { results } = runsOf(log, name)?.first ?? {};
  const [firstGroup] = results?.reached.keys() ?? [];
  const [first] = results ? groupsOfFiles(results) : [];
  return { version, side, firstFile: first && first[1] === firstGroup ? first[0] : undefined };
}

/** Adds to each test of the base where the head has it. */
function withPlacesNow(
  tests: CrossedTest[],
  base: Side,
  head: Side,
  changes: Change[],
): CrossedTest[] {
  const pairs = tests.length > 0 ? pairTests(base, head, new LineMap(changes)) : [];
  const successors = new Map(pairs.map(({ old, now }) => [placeAndName(old), now]));
  return tests.map((test) => {
    const { file, line } = successors.get(placeAndName(test)) ?? {};
    return file === undefined ? test : { ...test, now: { file, line } };
  });
}

async function crossBothWays(
  run: Run,
  base: Side,
  log: Log,
  place: Workplace,
  isParallel: boolean,
): Promise<Crossing> {
  const { changes } = place.facts;
  const ofBase = testedOf(await place.openBase(), base, log, 'base');
  const ofHead = testedOf(place.head, run.head, log, 'head');
  if (!touchesCodeAndTests(changes, ofHead.version, ofBase.version)) return NOTHING_TO_CROSS;
  const edits = await place.readEdits();
  if (!edits.changesCode) return NOTHING_TO_CROSS;

  const notes = new Set<string>();
  async function attempt(direction: Direction): Promise<CrossedTest[] | undefined> {
    const prepareOldTests = (): Promise<Runnables> => runnablesFor(ofBase.version, ofHead.version);
    const prepare = direction.name === 'head' ? place.prepareNewTests : prepareOldTests;
    try {
      return await crossOneWay(direction, prepare);
    } catch (error) {
      place.head.r.signal.throwIfAborted();
      notes.add(`Tests could not be run on the base's code, because ${whyBaseFailed(error)}`);
      return undefined;
    }
  }
  const runningNew = inBackground(attempt({ name: 'head', tests: ofHead, code: ofBase, edits }));
  // Without `parallel` one side runs at a time, because both may use one database or port.
  if (!isParallel) await runningNew;
  const oldTests = await attempt({ name: 'base', tests: ofBase, code: ofHead, edits });
  const newTests = await runningNew;
  return {
    newTests,
    oldTests: oldTests && withPlacesNow(oldTests, base, run.head, changes),
    notes: [...notes],
  };
}

/**
 * `run` is the complete comparison. Undefined if there is no base, or the head has more pressing
 * faults.
 */
export async function cross(
  run: Run,
  log: Log,
  place: Workplace,
  isParallel: boolean,
): Promise<Crossing | undefined> {
  const { base } = run;
  if (!base || hasPressingFaults(run)) return undefined;
  if (place.facts.base === 'unchanged') return NOTHING_TO_CROSS;
  try {
    return await crossBothWays(run, base, log, place, isParallel);
  } catch (error) {
    const cause = place.head.r.signal.aborted ? 'The run was cancelled.' : describeError(error);
    return {
      notes: [`No old test ran on the new code, and no new test on the old. ${cause}`],
    };
  }
}
