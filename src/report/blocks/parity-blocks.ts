// What the report says about coverage and about the tests themselves.
import type { LineRange } from '../../compare/lines/line-ranges.js';
import { type Patch, unmeasuredIn } from '../../compare/lines/lines.js';
import type { FileDelta, Parity } from '../../compare/parity.js';
import { ignoredChecksIn, isDeepCut, isLost, type TestChange } from '../../compare/tests/fates.js';
import { groupsOf, keyOf, type NonEmpty, sum, unique } from '../../shared/collections.js';
import type { Run } from '../../shared/model.js';
import { number, plural, quote, someOf } from '../../shared/text/words.js';
import {
  type Block,
  type Detail,
  fold,
  type Inline,
  joined,
  limited,
  prose,
  type Row,
} from '../document.js';
import { deltaText, percentText } from '../headline.js';
import { coverageDelta } from '../report.js';
import { failingBeforeClause } from './crossing.js';
import { ignoredCheckBlocks } from './ignored-checks.js';
import { rewriteBlocks, rewriteFold } from './rewrites.js';
import { abridged, fullTestList, newTestList, testList } from './test-changes.js';
import { testTotals } from './test-totals.js';

const MOST_RANGES = 12;
const MOST_TEST_FILES = 3;
const MOST_PLACES = 3;

function functionCell({ file, function: name }: LineRange): Inline[] {
  return name ? [{ code: file }, ', in ', { code: `${name}()` }] : [{ code: file }];
}

function linesCell(ranges: LineRange[], most: number): Inline[] {
  const items = ranges.slice(0, most).map((place): Inline => ({ place, show: 'lines' }));
  const hidden = ranges.length - items.length;
  if (hidden > 0) items.push(`${hidden} more`);
  return joined(items);
}

function testFilesCell(ranges: LineRange[]): Inline[] {
  const files = unique(ranges.flatMap(({ ranBy }) => ranBy)).slice(0, MOST_TEST_FILES);
  return joined(files.map((file) => ({ place: { file }, show: 'file', atBase: true })));
}

function rangeTable(ranges: LineRange[], title: string, detail: Detail): Block[] {
  const withTests = ranges.some(({ ranBy }) => ranBy.length > 0);
  const head = withTests ? [title, 'Lines', 'Used to run in'] : [title, 'Lines'];
  const mostRanges = Math.max(MOST_RANGES, detail.items);

  function rowOf(ofOneFunction: NonEmpty<LineRange>): Row {
    const row = [functionCell(ofOneFunction[0]), linesCell(ofOneFunction, mostRanges)];
    if (withTests) row.push(testFilesCell(ofOneFunction));
    return row;
  }

  const byFunction = groupsOf(ranges, (range) => keyOf(range.file, range.function));
  return limited(byFunction, detail, (shown) => [{ head, rows: shown.map(rowOf) }]);
}

function unconfirmedBlocks(ranges: LineRange[], doubt: string): Block[] {
  if (ranges.length === 0) return [];
  const text =
    `Unconfirmed: ${lineCount(ranges)} did not run this time, but ${doubt}, ` +
    'so we cannot tell if this change lost them.';
  return [{ paragraph: prose(text) }];
}

function functionsOf(ranges: LineRange[]): string {
  const names = ranges.map((range) => quote(range.function ? `${range.function}()` : range.file));
  return someOf(unique(names));
}

const lineCount = (ranges: LineRange[]): string =>
  plural(sum(ranges.map(({ count }) => count)), 'line');

const movedByLayout = ({ isLayoutOnly, base, head }: FileDelta): boolean =>
  isLayoutOnly === true && coverageDelta(base, head) !== undefined;

/** What the change did to the figures without losing or gaining anything. */
export function parityNotes({ lines, files }: Parity): string[] {
  const { excluded = [], lost = [] } = lines ?? {};
  const notes: string[] = [];
  const unseen = lost.filter(({ mayRunUnseen }) => mayRunUnseen);
  if (unseen.length > 0) {
    notes.push(
      `The lost lines of ${functionsOf(unseen)} may still run unmeasured: covr does not see a ` +
        'call that goes through `local()`, a list, or code that ran at installation.',
    );
  }
  if (excluded.length > 0) {
    notes.push(
      `The change takes ${lineCount(excluded)} of ${functionsOf(excluded)} out of coverage, ` +
        'with `# nocov` or `.covrignore`.',
    );
  }
  // Otherwise it does not explain the headline, and the table of files says it.
  if (files.length > 0 && files.every(movedByLayout)) {
    const names = someOf(files.map(({ file }) => quote(file)));
    notes.push(`Only the layout changed in ${names}: the same statements run as before.`);
  }
  return notes;
}

export function varyingNotes({ lines }: Parity): string[] {
  const { varying = [] } = lines ?? {};
  if (varying.length === 0) return [];
  return [
    `The coverage of ${functionsOf(varying)} varies between runs of the same code, ` +
      `so this report does not count as lost the ${lineCount(varying)} that did not run this time.`,
  ];
}

function lostOutsideRewrites({ tests = [], rewrites = [] }: Parity): TestChange[] {
  const inRewrites = new Set(rewrites.flatMap(({ gone }) => gone));
  return tests.filter((change) => isLost(change) && !inRewrites.has(change));
}

/** What needs action. */
export function lossBlocks(parity: Parity, detail: Detail): Block[] {
  const { lines, tests = [], rewrites = [] } = parity;
  const { lost = [], unconfirmed = [], doubt = '' } = lines ?? {};
  return [
    ...rangeTable(lost, 'No longer run by any test', detail),
    ...rewriteBlocks(rewrites, detail),
    ...testList(lostOutsideRewrites(parity), 'Lost tests', detail),
    ...ignoredCheckBlocks(parity, detail),
    ...testList(tests.filter(isDeepCut), 'Checks cut by half or more', detail),
    ...unconfirmedBlocks(unconfirmed, doubt),
  ];
}

/** The names that `lossBlocks` leaves out. */
export function lossFolds(parity: Parity, detail: Detail): Block[] {
  const { tests = [], rewrites = [] } = parity;
  const lists = [
    ...fullTestList(abridged(lostOutsideRewrites(parity)), 'Lost', detail),
    ...fullTestList(abridged(tests.filter(isDeepCut)), 'Cut', detail),
  ];
  return [
    ...rewriteFold(rewrites, detail),
    ...fold('The names of all lost and cut tests', lists, detail),
  ];
}

/** It leads to the first line that no test runs. */
function patchFigure({ run, total, idle: [place] }: Patch): Inline {
  const text = `${number(run)} of ${plural(total, 'line')} run`;
  return place ? { place, show: 'all', text } : text;
}

function placesOf(ranges: LineRange[]): Inline[] {
  const links = ranges.slice(0, MOST_PLACES).map((place): Inline => ({ place, show: 'all' }));
  if (ranges.length > links.length) links.push('…');
  return [`${lineCount(ranges)} (`, ...joined(links), ')'];
}

export function figureBlocks(parity: Parity, run: Run): Block[] {
  const { base, head } = run;
  const { tests, patch, lines } = parity;
  const paragraph: Inline[] = [];

  function say(...sentence: Inline[]): void {
    if (paragraph.length > 0) paragraph.push(' ');
    paragraph.push(...sentence);
  }
  function add(label: string, ...figures: Inline[]): void {
    say({ strong: `${label}:` }, ' ', ...figures, '.');
  }

  if (tests && base) add('Tests', testTotals(base, head, parity));
  const clause = failingBeforeClause(run);
  if (clause !== undefined) say(clause);
  if (patch?.total) add('New code', patchFigure(patch));
  const unrun = (patch?.unrunFunctions ?? []).map((name) => quote(`${name}()`));
  if (unrun.length > 0) say(...prose(`No test runs ${someOf(unrun, 3, 'or')}.`));
  const { uncounted = [], excluded = [] } = patch ?? {};
  if (uncounted.length > 0) add('New, and not measured by covr', ...placesOf(uncounted));
  if (excluded.length > 0) {
    const cause = prose(', in code with `# nocov` or in `.covrignore`');
    add('New, and left out of coverage', ...placesOf(excluded), ...cause);
  }
  if (lines?.gained) add('Newly covered', plural(lines.gained, 'line'));
  return paragraph.length > 0 ? [{ paragraph }] : [];
}

function fileRow(own: FileDelta): Row {
  const { file, base, head } = own;
  const delta = coverageDelta(base, head);
  const change = delta === undefined ? '' : deltaText(delta);
  const remark = movedByLayout(own) ? ' (only the layout changed)' : '';
  return [[{ code: file }], [percentText(base)], [percentText(head)], [change + remark]];
}

function fileTable(files: FileDelta[], detail: Detail): Block[] {
  const head = ['Coverage changed in', 'Base', 'Head', 'Change'];
  return limited(files, detail, (shown) => [{ head, rows: shown.map(fileRow) }]);
}

/** What is folded away. */
export function parityDetails(parity: Parity, detail: Detail): Block[] {
  const { lines, patch, tests = [], newTests = [], rewrites = [], files } = parity;
  const inRewrites = new Set(rewrites.flatMap(({ added }) => added));
  const otherChanges = tests.filter(
    (change) => !isLost(change) && !isDeepCut(change) && ignoredChecksIn(change).length === 0,
  );
  return [
    ...rangeTable(lines?.unconfirmed ?? [], 'Not run, unconfirmed', detail),
    ...rangeTable(patch?.idle ?? [], 'New code that no test runs', detail),
    ...rangeTable(unmeasuredIn(patch), 'New code that is not measured', detail),
    ...rangeTable(lines?.excluded ?? [], 'No longer counted', detail),
    ...rangeTable(lines?.varying ?? [], 'Varying from run to run', detail),
    ...newTestList(
      newTests.filter((test) => !inRewrites.has(test)),
      'New tests',
      detail,
    ),
    ...fullTestList(otherChanges, 'Other changes to tests', detail),
    ...fileTable(files, detail),
  ];
}
