import { expect, test } from 'vitest';
import type { History } from '../../../src/input/checkout/history.js';
import { readConfig } from '../../../src/input/config/config.js';
import { decideCoverage, settledFacts } from '../../../src/run/decisions.js';
import type { Plans } from '../../../src/run/sides/plans.js';

const configOf = (inputs: Record<string, string>) => readConfig((name) => inputs[name], '/');
const JOB = { hasBase: false, hasCovr: true, seedsCache: false };

test.each<[Record<string, string>, Partial<typeof JOB>, boolean, number]>([
  [{}, {}, false, 0],
  [{}, { hasBase: true }, true, 0],
  [{}, { seedsCache: true }, true, 0],
  [{ 'min-coverage': '50' }, {}, true, 0],
  [{ coverage: 'false' }, { hasBase: true }, false, 0],
  [{}, { hasBase: true, hasCovr: false }, false, 1],
  [{}, { seedsCache: true, hasCovr: false }, false, 0],
])('with %j and %j, coverage is measured: %s', (inputs, job, coverage, notes) => {
  const decision = decideCoverage(configOf(inputs), { ...JOB, ...job });
  expect([decision.coverage, decision.notes.length]).toEqual([coverage, notes]);
});

test('`coverage: true` without covr is refused', () => {
  const config = configOf({ coverage: 'true' });
  expect(() => decideCoverage(config, { ...JOB, hasCovr: false })).toThrow('any::covr');
});

test.each<[string, Partial<History>, boolean, string, boolean]>([
  ['failures', {}, true, 'none', false],
  ['failures', { changes: [] }, false, 'changed', false],
  ['lost-tests', { changes: [] }, false, 'changed', true],
  ['failures', { changes: [], isUnchanged: true }, true, 'unchanged', true],
])('fail-on: %s, with %j and coverage %s', (failOn, history, coverage, base, comparesSuites) => {
  const config = configOf({ 'fail-on': failOn });
  const facts = settledFacts(config, history as History, coverage, {} as Plans);
  expect(facts).toMatchObject({ base, comparesSuites });
});
