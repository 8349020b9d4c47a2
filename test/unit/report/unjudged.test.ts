// A failure is called new only if the base can show that.
import { expect, test } from 'vitest';
import { annotationsOf } from '../../../src/report/annotations.js';
import { headline } from '../../../src/report/headline.js';
import { judge } from '../../../src/report/report.js';
import type { Run, Test } from '../../../src/shared/model.js';
import { aRun, aSide, aTest, failing } from '../../support/runs.js';

const FILE = 'tests/unit/a.R';
const FAILED = failing('rounds', 'No.');
const baseUnfaithful = ['drops `cli` from DESCRIPTION'];
const baseWith = (...tests: Test[]) => aSide({ tests });

test.each<[string, Partial<Run>, boolean]>([
  ['an unfaithful base fails too', { base: baseWith(FAILED), baseUnfaithful }, false],
  [
    'it skips the test',
    { base: baseWith(aTest('rounds', { status: 'skipped' })), baseUnfaithful },
    false,
  ],
  ['it passes the test', { base: baseWith(aTest('rounds')), baseUnfaithful }, true],
  ['the base does not install', {}, false],
  ['the base ended before the test', { base: { ...baseWith(), cutShort: [FILE] } }, false],
  ['the change adds the test', { changes: [{ to: FILE, hunks: [] }] }, true],
  ['a faithful base passes', { base: baseWith(aTest('rounds')) }, true],
])('%s', (_, fields, isNew) => {
  const head = aSide({ tests: [FAILED] });
  const gates: Run['gates'] = { failOn: ['new-failures'] };
  const report = judge(aRun({ head, gates, changes: [], retries: 0, ...fields }));
  expect(report).toMatchObject({ status: 'failed', newFailures: 1 });
  expect(headline(report)).toMatch(isNew ? /^1 new failure/ : /^1 test failed, and we cannot tell/);
  expect(annotationsOf(report).at(-1)?.message).toMatch(isNew ? /is new/ : /cannot tell/);
});
