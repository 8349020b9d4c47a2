import { expect, test } from 'vitest';
import { summaryOf } from '../../../../src/report/markdown.js';
import { judge } from '../../../../src/report/report.js';
import { sortNotes } from '../../../../src/run/notes/asides.js';
import { aRun, aSide, aTest, failing } from '../../../support/runs.js';

const NOTE = 'It lacks `pkg/R/a.R`, which line 2 of `.Rbuildignore` leaves out.';
const BROKEN = failing('a', 'No.');

test.each([
  ['another file changes', 'pkg/R/b.R', undefined, aTest('a'), false],
  ['its file changes', 'pkg/R/a.R', undefined, aTest('a'), true],
  ['the rule changes', 'pkg/.Rbuildignore', undefined, aTest('a'), true],
  ['the rule only moves', 'pkg/.Rbuildignore', [NOTE.replace('2', '1')], aTest('a'), false],
  ['the base lacks the note', 'pkg/R/b.R', [], aTest('a'), true],
  ['it may explain a new failure', 'pkg/R/b.R', [NOTE], BROKEN, true],
])('a note on the set-up, when %s', (_, to, atBase, own, isOpen) => {
  const changes = [{ to, hunks: [] }];
  const sorted = sortNotes([NOTE], { changes, prefix: 'pkg/', atBase, explainsFailure: true });
  const summary = summaryOf(judge(aRun({ ...sorted, head: aSide({ tests: [own] }) })));
  const [open, ...folds] = summary.split('<details>');
  expect([open, folds.join()].map((text) => text.includes('leaves out'))).toEqual([
    isOpen,
    !isOpen,
  ]);
});
