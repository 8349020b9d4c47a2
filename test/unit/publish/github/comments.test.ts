// The protocol by which jobs share a comment, as a simulation.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readSections } from '../../../../src/report/comment.js';
import { SimulatedPull } from '../../../support/simulated-pull.js';

// From a read to its write there is up to 1.3 seconds here, and the protocol allows two.
const USUAL = { delayMs: 200, staleMs: 700 };
const PROMPT = { delayMs: 200, staleMs: 0 };
const ALONE = { expectsOthers: false };
const RED = { status: 'failed' } as const;
const SECOND = { commit: 'c2', order: [2, 2, 1] };
const seeds = fc.noShrink(fc.noBias(fc.integer({ min: 1, max: 2 ** 30 })));

const headingOf = (body = '') => /^### .*/m.exec(body)?.[0] ?? '';
const isGreen = (body: string) => headingOf(body).includes('✅');
const jobs = (count: number) => Array.from({ length: count }, (_, index) => `j${index}`);

test('twenty jobs that end together leave one whole comment, in at most 80 writes', async () => {
  const property = fc.asyncProperty(seeds, async (seed) => {
    const pull = new SimulatedPull(seed, USUAL);
    for (const run of [1, 2]) {
      const [writes, start] = [pull.writes, pull.now];
      const label = { commit: `c${run}`, order: [run, run, 1] };
      pull.change({ head: label.commit });
      await pull.run(Promise.all(jobs(20).map((name) => pull.post(name, label))));
      expect(pull.bodies.map(headingOf)).toEqual(['### ✅ 20 of 20 jobs passed']);
      expect(pull.writes - writes).toBeLessThanOrEqual(80);
      expect(pull.now - start).toBeLessThan(100_000);
    }
  });
  await fc.assert(property, { numRuns: 5 });
});

/** Three runs that overlap, the last maybe of the same commit, and a re-run of some jobs of each. */
function busyPull(pull: SimulatedPull, names: string[]) {
  const newest = new Map<string, { rank: number; isRed: boolean }>();
  const commits = ['c1', 'c2', pull.random() < 0.5 ? 'c2' : 'c3'];

  async function job(name: string, run: number, attempt: number) {
    await pull.pause(2000 + pull.random() * 15_000);
    const isRed = pull.random() < 0.25;
    const rank = run * 10 + attempt;
    if (rank > (newest.get(name)?.rank ?? 0)) newest.set(name, { rank, isRed });
    const label = { commit: commits[run - 1], order: [run, run, attempt], instance: `${rank}` };
    await pull.post('test', { ...label, id: name, status: isRed ? 'failed' : 'passed' });
    if (attempt === 1 && pull.random() < (isRed ? 0.8 : 0.1)) await job(name, run, 2);
  }

  const runs = commits.map(async (head, index) => {
    await pull.pause(index * 25_000 + pull.random() * 20_000 * Math.sign(index));
    pull.change({ head });
    await Promise.all(names.map((name) => job(name, index + 1, 1)));
  });
  return { newest, ended: Promise.all(runs) };
}

test("whenever no job is posting, the headline is not green if any job's newest result is red", async () => {
  const verdicts = new Set<boolean>();
  const property = fc.asyncProperty(seeds, async (seed) => {
    const pull = new SimulatedPull(seed, USUAL);
    const names = jobs(2 + (seed % 6));
    const { newest, ended } = busyPull(pull, names);
    const hasRed = () => [...newest.values()].some(({ isRed }) => isRed);
    pull.onChange = () => {
      if (pull.posting === 0 && hasRed()) expect(pull.bodies.filter(isGreen)).toEqual([]);
    };
    await pull.run(ended);

    expect(pull.bodies.map(isGreen)).toEqual([!hasRed()]);
    const shown = readSections(pull.bodies[0]).map(({ id, instance }) => `${id} ${instance}`);
    expect(shown.sort()).toEqual(names.map((name) => `${name} ${newest.get(name)?.rank}`));
    verdicts.add(hasRed());
  });
  await fc.assert(property, { numRuns: 40 });
  expect(verdicts.size).toBe(2);
});

test('jobs that only their instances tell apart keep a section each, run after run', async () => {
  const property = fc.asyncProperty(seeds, async (seed) => {
    const pull = new SimulatedPull(seed, USUAL);
    for (const run of [1, 2, 3]) {
      const twins = jobs(4).map((job, index) => {
        const label = { order: [run, run, 1], instance: `${job} ${run}` };
        return pull.post('test', index === run ? { ...label, ...RED } : label);
      });
      await pull.run(Promise.all(twins));
      expect(pull.bodies.map(headingOf)).toEqual(['### ❌ 1 of 4 jobs failed']);
      expect(pull.bodies[0]).not.toContain('⏳');
    }
  });
  await fc.assert(property, { numRuns: 10 });
});

/** The next write is stored only when `meanwhile` has ended. */
function holdNextWrite(pull: SimulatedPull, meanwhile: () => Promise<void>) {
  pull.beforeWrite = () => {
    pull.beforeWrite = undefined;
    return meanwhile();
  };
}

test("an older commit's slow write is marked as out of date", async () => {
  const pull = new SimulatedPull(1, PROMPT);
  await pull.run(pull.post('test', RED, ALONE));
  holdNextWrite(pull, () => {
    pull.change({ head: 'c2' });
    return pull.post('test', { ...SECOND, ...RED }, ALONE);
  });
  await pull.run(pull.post('test', { order: [1, 1, 2] }, ALONE));
  expect(pull.bodies.map(headingOf)).toEqual(['### ⏳ No job has reported on `c2`']);
});

test("a failure that a slow write undoes does not fall back to an earlier run's pass", async () => {
  const pull = new SimulatedPull(1, PROMPT);
  await pull.run(Promise.all([pull.post('a'), pull.post('b')]));
  holdNextWrite(pull, () => pull.post('b', { order: [2, 2, 1], ...RED }));
  await pull.run(pull.post('a', { order: [2, 2, 1] }));
  expect(pull.bodies.map(headingOf)).toEqual(['### ⏳ 1 of 2 jobs passed, and 1 has not reported']);
});

test("with `comment: problems`, only the head's failure makes a comment", async () => {
  const pull = new SimulatedPull(1, PROMPT);
  pull.change({ head: 'c2' });
  await pull.run(pull.post('test', RED, { creates: 'for-head' }));
  expect(pull.writes).toBe(0);
  await pull.run(pull.post('test', { ...SECOND, ...RED }, { creates: 'for-head' }));
  expect(pull.bodies.map(headingOf)).toEqual(['### ❌']);
});

test("a job that is alone writes once and never waits, and keeps a maintainer's note", async () => {
  const pull = new SimulatedPull(1, { delayMs: 0, staleMs: 0 });
  await pull.run(pull.post('test', {}, ALONE));
  const [comment] = pull.state.comments;
  pull.change({ head: 'c2', comments: [{ ...comment, body: `See #12.\r\n\r\n${comment.body}` }] });
  await pull.run(pull.post('test', { ...SECOND, ...RED }, ALONE));
  expect([pull.now, pull.writes]).toEqual([0, 2]);
  expect(pull.bodies).toEqual([expect.stringMatching(/^See #12\.[^]*### ❌/)]);
});

test('duplicates that other jobs have left behind are merged and deleted', async () => {
  const pull = new SimulatedPull(1, PROMPT);
  await pull.run(pull.post('a'));
  const [left] = pull.state.comments;
  pull.change({ comments: [] });
  await pull.run(pull.post('b', RED));
  pull.change({ comments: [left, ...pull.state.comments] });
  await pull.run(pull.post('c'));
  expect(pull.bodies.map(headingOf)).toEqual(['### ❌ 1 of 3 jobs failed']);
});
