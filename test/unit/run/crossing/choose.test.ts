import { expect, test } from 'vitest';
import { filesToCross } from '../../../../src/run/crossing/choose.js';
import type { Edit, TopStatement } from '../../../../src/run/crossing/edits.js';

const TEXTS: Record<string, string> = {
  't/helper.R': 'limit <- function() 1\nnear_limit <- function() limit() - 1\n',
  't/test-a.R': 'near_limit()',
  't/test-b.R': 'read.csv("b.csv")',
};
const entries = ['t/test-a.R', 't/test-b.R'];
const files = { entries, support: ['t/helper.R'], textOf: (file: string) => TEXTS[file] };
const edit = (file: string, statements?: TopStatement[], isWhole = false): Edit => ({
  file,
  statements,
  isWhole,
});
const chosen = (side: 'base' | 'head', onlyAtBase: Edit[], onlyInHead: Edit[]) =>
  filesToCross(side, { changesCode: true, onlyAtBase, onlyInHead }, files, new Set(entries));

test('where tests are only added, no old test runs', () => {
  const added = [
    edit('t/test-a.R', [{ text: '' }]),
    edit('t/helper.R', [{ text: '', defines: 'more' }]),
    edit('t/c.csv', undefined, true),
  ];
  expect([chosen('base', [], added), chosen('head', [], added)]).toEqual([[], ['t/test-a.R']]);
});

test.each<[string, Edit, string[]]>([
  [
    'a helper, through another',
    edit('t/helper.R', [{ text: '', defines: 'limit' }]),
    ['t/test-a.R'],
  ],
  ['an option that a helper sets', edit('t/helper.R', [{ text: '' }]), entries],
  ['a fixture that a file names', edit('t/b.csv'), ['t/test-b.R']],
  ['a fixture that none names', edit('t/cases/1.csv'), entries],
  ['a snapshot', edit('t/_snaps/b.md'), ['t/test-b.R']],
])('a change to %s bears on the files that may use it', (_, own, expected) => {
  expect(chosen('base', [own], [own])).toEqual(expected);
});
