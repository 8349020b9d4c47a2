import { expect, test } from 'vitest';
import { judge } from '../../../src/report/report.js';
import { type TerminalOptions, terminalText } from '../../../src/report/terminal.js';
import type { Run } from '../../../src/shared/model.js';
import { aRun, aSide, aTest, failing } from '../../support/runs.js';

function printed(fields: Partial<Run>, own: Partial<TerminalOptions> = {}) {
  const places = { reportDir: '/out', root: '/pkg', cwd: '/pkg', platform: 'linux' };
  const flags = ['fail-on', 'retries', 'unit'];
  const options = { ...places, flags, colour: false, isNotCran: false, ...own };
  return terminalText(judge(aRun(fields)), options);
}

test('an old failure is one line', () => {
  const failed = failing('rounds', 'Expected 1.\nand a long difference');
  const side = aSide({
    tests: [{ ...failed, problems: [{ ...failed.problems[0], sign: 'a.b' }] }],
  });
  const text = printed({ head: side, base: side, changes: [], retries: 0 });
  expect(text).toMatch(/^1 test fails at the base too:\n.*a\.R:1: old: rounds: Expected 1\.$/m);
  expect(text).not.toContain('long difference');
});

test('inputs are named as flags, and a group keeps its name', () => {
  const text = printed({ notes: ['Set `fail-on: never` or `retries` for `unit`.'] });
  expect(text).toContain('Set --fail-on never or --retries for unit.');
});

test('NOT_CRAN is not advised if it is set', () => {
  const tests = [aTest('a'), aTest('b', { status: 'skipped', reason: 'Fails on CRAN' })];
  expect(printed({ head: aSide({ tests }) }, { isNotCran: true })).not.toContain('NOT_CRAN');
});

test.each([
  ['linux', String.raw`git apply '/it'\''s here/snapshots.patch'`],
  ['win32', `git apply "/it's here/snapshots.patch"`],
])('on %s, the command that accepts snapshots is %s', (platform, command) => {
  const head = aSide({ tests: [failing('prints', 'Snapshot of code has changed')] });
  const text = printed({ head, hasSnapshotPatch: true }, { platform, reportDir: "/it's here" });
  expect(text).toContain(command);
});
