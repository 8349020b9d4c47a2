import { expect, test } from 'vitest';
import { pageOf } from '../../../../src/report/page/page.js';
import { judge } from '../../../../src/report/report.js';
import { aRun, aSide, listing } from '../../../support/runs.js';

test('edited files come first, then those whose coverage moved', () => {
  const side = (marks: string) =>
    aSide({ coverage: [listing('+', 'R/a.R'), listing(marks, 'R/b.R'), listing('+', 'R/c.R')] });
  const changes = [{ from: 'R/c.R', to: 'R/c.R', hunks: [] }];
  const report = judge(aRun({ base: side('+'), head: side('-'), changes }));
  const page = pageOf(report, undefined, { script: '', style: '' });
  expect(page.match(/(?<=data-value="R\/)\w/g)).toEqual(['c', 'b', 'a']);
});
