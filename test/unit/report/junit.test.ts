import fc from 'fast-check';
import { parse as parseJunit, type TestSuites } from 'junit2json';
import { expect, test } from 'vitest';
import { junitOf } from '../../../src/report/files/junit.js';
import { judge } from '../../../src/report/report.js';
import { aRun, aSide, aTest, failing, hostileText } from '../../support/runs.js';
import { reportWith } from './report-with-text.js';

test('a JUnit parser reads back the counts, whatever the tests printed', async () => {
  await fc.assert(
    fc.asyncProperty(hostileText, async (text) => {
      const suites = (await parseJunit(junitOf(reportWith(text)))) as TestSuites;
      const cases = suites.testsuite?.flatMap(({ testcase = [] }) => testcase) ?? [];
      expect([
        suites.tests,
        suites.failures,
        cases.length,
        cases.filter(({ failure }) => failure).length,
        cases.filter(({ skipped }) => skipped).length,
      ]).toEqual([3, 2, 3, 2, 1]);
      expect(cases[1]).toMatchObject({ file: 'tests/unit/a.R', line: 2 });
    }),
  );
});

test('tests of one name get different ones, so that none hides another', () => {
  const head = aSide({ tests: [aTest('loop'), failing('loop', 'wrong')] });
  expect(junitOf(judge(aRun({ head })))).toMatch(/name="loop" [^]*name="loop \(2\)"/);
});
