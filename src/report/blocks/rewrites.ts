// A rewritten test file: one line of counts, and a fold with what went and what came.
import { posix } from 'node:path';
import { gainedChecks, type Rewrite } from '../../compare/tests/rewrites.js';
import { onlyOne, sum } from '../../shared/collections.js';
import { plural } from '../../shared/text/words.js';
import { type Block, type Detail, fold, type Inline, limited } from '../document.js';
import { countOf, fullTestList, newTestItem, titledList } from './test-changes.js';

// A fold's title is not escaped, so it names only a file that needs no escaping.
const PLAIN_NAME = /^[\w.-]+$/;

const verb = (count: number): string => (count === 1 ? 'is' : 'are');

const checksOf = (tests: { checks: number }[]): number => sum(tests.map(({ checks }) => checks));

function whatCame({ added, grown }: Rewrite): string {
  const count = sum(added.map(({ runs }) => runs));
  const inOthers = plural(gainedChecks(grown), 'check');
  if (count === 0) return `the remaining tests gained ${inOthers}`;
  const checks = plural(checksOf(added), 'check');
  const text = `${plural(count, 'test')} with ${checks} ${verb(count)} new`;
  return grown.length > 0 ? `${text}. The remaining tests gained ${inOthers}` : text;
}

function lineOf(rewrite: Rewrite): Block {
  const { file, gone } = rewrite;
  const count = countOf(gone);
  const checks = plural(checksOf(gone), 'check');
  const went = `${plural(count, 'test')} with ${checks} ${verb(count)} gone`;
  const link: Inline = { place: { file }, show: 'file' };
  return { paragraph: [link, ` was rewritten: ${went}, and ${whatCame(rewrite)}.`] };
}

export const rewriteBlocks = (rewrites: Rewrite[], detail: Detail): Block[] =>
  limited(rewrites, detail, (shown) => shown.map(lineOf));

function listsOf({ file, gone, added, grown }: Rewrite, detail: Detail): Block[] {
  const name = posix.basename(file);
  const grownItems = grown.map((pair) => [
    ...newTestItem(pair.now),
    ` gained ${plural(gainedChecks([pair]), 'check')}`,
  ]);
  return [
    ...fullTestList(gone, `Gone from ${name}`, detail),
    ...titledList([...added.map(newTestItem), ...grownItems], `New in ${name}`, detail),
  ];
}

export function rewriteFold(rewrites: Rewrite[], detail: Detail): Block[] {
  const name = posix.basename(onlyOne(rewrites)?.file ?? '');
  const where = PLAIN_NAME.test(name) ? name : plural(rewrites.length, 'file');
  const lists = limited(rewrites, detail, (shown) => shown.flatMap((own) => listsOf(own, detail)));
  return fold(`Removed and added tests in ${where}`, lists, detail);
}
