// Whatever the tests do, the attempts end, and nothing is forgiven without its proof.
import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { countsCoverage, isOfHead, type Ran } from '../../../../src/run/attempts/attempt.js';
import { fileOf, NAMES, simulate, type World } from './simulation.js';

const OUTCOMES = [undefined, undefined, undefined, 'skip', 'wrong', 'wrong', 'other'];
const LINES = [[], [1], [1, 2], [1, 2, 3]];

/** A number below `limit` that is always the same for the same facts. */
function draw(limit: number, ...facts: unknown[]) {
  return createHash('sha256').update(JSON.stringify(facts)).digest().readUInt32BE() % limit;
}

const someNames = fc.subarray(NAMES, { minLength: 1 });

const anyWorld = fc
  .record({
    coverage: fc.boolean(),
    wantsLostTests: fc.boolean(),
    isCached: fc.boolean(),
    retries: fc.integer({ min: 0, max: 3 }),
    asking: fc.subarray([fileOf('a'), 'R/asks.R']),
    dealt: fc.option(fc.record({ head: someNames, base: someNames }), { nil: undefined, freq: 2 }),
    seed: fc.integer(),
  })
  .map(({ wantsLostTests, seed, ...rest }): World => ({
    ...rest,
    comparesSuites: rest.coverage || wantsLostTests,
    // Only a green base is cached.
    behave: (moment) =>
      moment.version === 'yesterday' ? undefined : OUTCOMES[draw(7, seed, moment)],
    lines: (moment) => LINES[draw(4, seed, moment)],
    // A build that was made once is still there, but each measurement has a new one.
    cannotBuild: (request) => {
      if (request.build === 'plain') return draw(20, seed, isOfHead(request)) === 0;
      return countsCoverage(request) && draw(20, seed, request.side, request.reason) === 0;
    },
  }));

const resultIn = ({ results }: Ran, name: string) => results.tests.find((own) => own.name === name);
const filesOf = ({ results }: Ran) => [...results.fileGroups.keys()].join();

type Simulated = ReturnType<typeof simulate>;

/** Returns the number of old failures. */
function expectOldFailuresWereSeenAtBase({ log, report }: Simulated) {
  const ran = log.filter((attempt) => attempt.outcome === 'ran');
  const atBase = ran.filter(({ request }) => !isOfHead(request));
  const forgiven = report.run.head.tests.filter(({ origin }) => origin === 'old');
  for (const old of forgiven) {
    const failsAlike = (attempt: Ran) =>
      resultIn(attempt, old.name)?.problems[0]?.message === old.problems[0].message;
    const inOrder = atBase.filter((attempt) => filesOf(attempt) === filesOf(ran[0]));
    expect(inOrder.some(failsAlike)).toBe(true);
    expect(atBase.some((own) => own.request.build === 'plain' && failsAlike(own))).toBe(true);
  }
  return forgiven.length;
}

function expectClearedFailuresPassedInOrder({ log, report }: Simulated, world: World) {
  const ran = log.filter((attempt) => attempt.outcome === 'ran');
  const [first, ...repeats] = ran.filter(({ request }) => isOfHead(request));
  for (const { name, status, problems } of report.run.head.tests) {
    if (status === 'failed' || resultIn(first, name)?.status !== 'failed') continue;
    const proofs = repeats.filter((attempt) => {
      const isPlain = attempt.request.build === 'plain';
      const isInOrder = filesOf(attempt) === filesOf(first);
      return isPlain && isInOrder && resultIn(attempt, name)?.status === status;
    });
    expect(proofs).not.toEqual([]);
    if (problems.some(({ isFlaky }) => isFlaky)) expect(world.retries).toBeGreaterThan(0);
  }
}

test('a failure is forgiven only if the base failed alike, or it then passed, in order and without covr', () => {
  let forgiven = 0;
  fc.assert(
    fc.property(anyWorld, (world) => {
      const simulated = simulate(world);
      forgiven += expectOldFailuresWereSeenAtBase(simulated);
      expectClearedFailuresPassedInOrder(simulated, world);
    }),
    { numRuns: 1500 },
  );
  expect(forgiven).toBeGreaterThan(20);
});
