// What a report says below its headline: first what needs action, then the rest, folded.
import { groupBy, type NonEmpty, sum, unique } from '../../shared/collections.js';
import { type Group, type Run, type Test, whyGroupWasSkipped } from '../../shared/model.js';
import { number, plural, shorten } from '../../shared/text/words.js';
import { type Block, type Detail, excerpt, fold, limited, prose, type Row } from '../document.js';
import { asidesOf, notesOnBase } from '../notes.js';
import { countTests, type Report } from '../report.js';
import { behaviourBlocks, crossingFold, editedBlocks, unrunBlocks } from './crossing.js';
import { mutationFold, weakenedBlocks } from './mutation.js';
import {
  figureBlocks,
  lossBlocks,
  lossFolds,
  parityDetails,
  parityNotes,
  varyingNotes,
} from './parity-blocks.js';
import { ProblemBlocks } from './problem-blocks.js';
import { slowerBlocks, slowestBlocks, timeHeading, waitBlocks } from './times.js';

const FEWEST_MESSAGES = 3;

/** A message's first line is ours; any others are a program's output. */
function blocksOfMessage(message: string, mark: string, detail: Detail): Block[] {
  const [firstLine = '', output = ''] = message.split(/\n([^]*)/);
  const blocks: Block[] = [{ paragraph: [`${mark} `, ...prose(shorten(firstLine, 1000))] }];
  const preformatted = excerpt(output, detail);
  if (preformatted !== '') blocks.push({ preformatted });
  return blocks;
}

function messageBlocks(messages: string[], mark: string, detail: Detail): Block[] {
  const items = Math.max(detail.items, FEWEST_MESSAGES);
  return limited(messages, { ...detail, items }, (shown) =>
    shown.flatMap((message) => blocksOfMessage(message, mark, detail)),
  );
}

function groupRow(group: Group, tests: Test[]): Row {
  const { passed, failed, skipped } = countTests(tests, [group]);
  const time = group.seconds ? `${group.seconds.toFixed(1)} s` : '–';
  const checks = sum(tests.map((test) => test.frameworkChecks ?? test.checks));
  // A log names only the failed tests, so their checks are not the whole count.
  const checksText = checks > 0 && !group.unlistedPasses ? number(checks) : '–';
  const figures = [number(passed), number(failed), number(skipped), checksText, time];
  return [[{ code: group.name }], ...figures.map((figure) => [figure])];
}

function groupTable(run: Run, detail: Detail): Block[] {
  const { groups, tests } = run.head;
  const testsByGroup = groupBy(tests, ({ group }) => group);
  const groupsThatRan = groups.filter(({ skipped }) => !skipped);
  return limited(groupsThatRan, detail, (shown) => {
    const rows = shown.map((group) => groupRow(group, testsByGroup.get(group.name) ?? []));
    return [{ head: ['Group', 'Passed', 'Failed', 'Skipped', 'Checks', timeHeading(run)], rows }];
  });
}

function skipRow(reason: string, tests: NonEmpty<Test>): Row {
  const [first] = tests;
  return [
    [shorten(reason, 200)],
    [number(tests.length)],
    first.file ? [{ place: first, show: 'all' }] : [],
  ];
}

function skipTable(tests: Test[], detail: Detail): Block[] {
  const skipped = tests.filter(({ status }) => status === 'skipped');
  const byReason = groupBy(skipped, ({ reason = '' }) => reason);
  const commonestFirst = [...byReason].sort(
    ([, testsA], [, testsB]) => testsB.length - testsA.length,
  );
  return limited(commonestFirst, detail, (shown) => {
    const rows = shown.map(([reason, same]) => skipRow(reason, same));
    return [{ head: ['Skipped because', 'Tests', 'First'], rows }];
  });
}

export function skippedGroupMessages(groups: Group[]): string[] {
  return groups.flatMap(({ name, skipped }) => (skipped ? whyGroupWasSkipped(name, skipped) : []));
}

/** The fold's title still shows that there are some. They stand open if no test ran. */
function skippedGroupBlocks(
  { run, counts }: Report,
  detail: Detail,
): Record<'open' | 'folded', Block[]> {
  const messages = skippedGroupMessages(run.head.groups);
  const blocks = messageBlocks(messages, '⏭️', detail);
  if (counts.passed + counts.failed === 0) return { open: blocks, folded: [] };
  return {
    open: [],
    folded: fold(`⏭️ ${plural(messages.length, 'group')} skipped`, blocks, detail, 'never'),
  };
}

function asideFold({ run, notes }: Report, detail: Detail): Block[] {
  // Of several packages, one may have had its asides opened.
  const texts = (run.packages ?? [run]).flatMap((own) => asidesOf(own).folded);
  const folded = unique(texts).filter((text) => !notes.includes(text));
  const title = `${plural(folded.length, 'note')} on how the package is set up`;
  return fold(title, messageBlocks(folded, 'ℹ️', detail), detail);
}

export function contentOf(report: Report, detail: Detail): Block[] {
  const { run, parity } = report;
  const problems = new ProblemBlocks(report, detail);
  const skippedGroups = skippedGroupBlocks(report, detail);
  const details = [
    ...messageBlocks([...notesOnBase(run, parity.head), ...varyingNotes(parity)], 'ℹ️', detail),
    ...parityDetails(parity, detail),
    ...editedBlocks(run, parity, detail),
    ...groupTable(run, detail),
    ...slowestBlocks(run, detail),
    ...skipTable(run.head.tests, detail),
  ];
  return [
    ...messageBlocks(report.errors, '❌', detail),
    ...messageBlocks(report.alerts, '⚠️', detail),
    ...problems.needingAction(),
    ...weakenedBlocks(run, detail),
    ...behaviourBlocks(run, detail),
    ...lossBlocks(parity, detail),
    ...unrunBlocks(parity),
    ...figureBlocks(parity, run),
    ...slowerBlocks(run, detail),
    ...skippedGroups.open,
    ...messageBlocks([...parityNotes(parity), ...report.notes], 'ℹ️', detail),
    ...lossFolds(parity, detail),
    ...crossingFold(run, detail),
    ...mutationFold(run, parity, detail),
    ...fold(`${plural(report.mended.length, 'test')} mended`, problems.mended(), detail),
    ...problems.folded(),
    ...skippedGroups.folded,
    ...asideFold(report, detail),
    ...waitBlocks(run, detail),
    ...fold('Details', details, detail, 'never'),
  ];
}
