// What the report says about coverage and about the tests themselves.
import { groupBy, keyOf, sum, unique } from '../collections.js';
import type { LineRange } from '../parity/lines.js';
import { isLost, type TestChange } from '../parity/tests.js';
import { number, plural, shorten } from '../text/words.js';
import { type Block, type Detail, type Inline, joined, limited, prose } from './document.js';
import { deltaText, percentText } from './headline.js';
import { coverageDelta, countTests, type Report } from './report.js';

const MOST_RANGES = 12;

function rangeTable(ranges: LineRange[], title: string, detail: Detail): Block[] {
  const withTests = ranges.some(({ ranBy }) => ranBy.length > 0);
  return limited(
    [...groupBy(ranges, (range) => keyOf(range.file, range.function)).values()],
    detail,
    (functions) => [
      {
        head: [title, 'Lines', ...(withTests ? ['Ran in'] : [])],
        rows: functions.map((same) => {
          const [{ file, function: name }] = same;
          const shown = same
            .slice(0, Math.max(MOST_RANGES, detail.items))
            .map((place): Inline => ({ place, show: 'lines' }));
          const tests = unique(same.flatMap(({ ranBy }) => ranBy))
            .slice(0, 3)
            .map((test): Inline => ({ place: { file: test }, show: 'file', atBase: true }));
          return [
            name ? [{ code: file }, ', in ', { code: `${name}()` }] : [{ code: file }],
            joined(
              same.length > shown.length ? [...shown, `${same.length - shown.length} more`] : shown,
            ),
            ...(withTests ? [joined(tests)] : []),
          ];
        }),
      },
    ],
  );
}

function fateText(change: TestChange): Inline[] {
  switch (change.fate) {
    case 'gone':
      return ['is gone'];
    case 'not-run':
      return ['is still written, but no longer runs'];
    case 'skipped':
      return [`is now skipped: ${shorten(change.reason, 200)}`];
    case 'unconfirmed':
      return ['has no result, as the run ended early'];
    case 'renamed':
      return [`is now “${shorten(change.newName, 200)}”`];
    case 'moved':
      return ['moved to ', { code: change.group }, ', which was skipped'];
    case 'fewer-checks':
      return [`makes ${plural(change.after, 'check')}, down from ${number(change.before)}`];
  }
}

function testList(changes: TestChange[], title: string, detail: Detail): Block[] {
  return limited(changes, detail, (shown) => [
    { paragraph: [{ strong: title }] },
    {
      list: shown.map((change) => [
        `“${shorten(change.name, 200)}” `,
        ...fateText(change),
        ...((change.now ?? change.was).file
          ? [
              ' (',
              { place: change.now ?? change.was, show: 'all', atBase: !change.now } as const,
              ')',
            ]
          : []),
      ]),
    },
  ]);
}

/** What needs action. */
export function lossBlocks({ parity }: Report, detail: Detail): Block[] {
  const { lost = [], unconfirmed = [], doubt = '' } = parity.lines ?? {};
  const count = plural(sum(unconfirmed.map((range) => range.count)), 'line');
  return [
    ...rangeTable(lost, 'No longer run by any test', detail),
    ...testList(parity.tests?.filter(isLost) ?? [], 'Lost tests', detail),
    ...(unconfirmed.length > 0
      ? [
          {
            paragraph: prose(
              `Unconfirmed: ${count} did not run this time, but ${doubt}, so they do not count as lost.`,
            ),
          },
        ]
      : []),
  ];
}

export function figureBlocks({ run, parity, counts }: Report): Block[] {
  const ran = ({ passed, failed }: typeof counts): string => number(passed + failed);
  const others = (fate: TestChange['fate'], words: string): string[] => {
    const count = parity.tests?.filter((change) => change.fate === fate).length ?? 0;
    return count > 0 ? [`${number(count)} ${words}`] : [];
  };
  const changes = [
    ...others('renamed', 'renamed'),
    ...others('moved', 'moved to a skipped group'),
    ...others('fewer-checks', 'with fewer checks'),
  ];
  const parts: Inline[][] = [];
  if (parity.tests && run.base)
    parts.push([
      { strong: 'Tests:' },
      ` ${ran(countTests(run.base))} → ${ran(counts)}${changes.length > 0 ? ` (${changes.join(', ')})` : ''}.`,
    ]);
  if (parity.patch?.total)
    parts.push([
      { strong: 'New code:' },
      ` ${number(parity.patch.run)} of ${plural(parity.patch.total, 'line')} run.`,
    ]);
  if (parity.lines?.gained)
    parts.push([{ strong: 'Newly covered:' }, ` ${plural(parity.lines.gained, 'line')}.`]);
  return parts.length > 0
    ? [{ paragraph: parts.flatMap((part, index) => (index > 0 ? [' ', ...part] : part)) }]
    : [];
}

/** What is folded away. */
export function parityDetails({ parity }: Report, detail: Detail): Block[] {
  return [
    ...rangeTable(parity.lines?.unconfirmed ?? [], 'Not run, unconfirmed', detail),
    ...rangeTable(parity.patch?.idle ?? [], 'New code that no test runs', detail),
    ...testList(
      parity.tests?.filter((change) => !isLost(change)) ?? [],
      'Other changes to tests',
      detail,
    ),
    ...limited(parity.files, detail, (files) => [
      {
        head: ['Coverage changed in', 'Base', 'Head', 'Change'],
        rows: files.map(({ file, base, head }) => {
          const delta = coverageDelta({ base, head, files: [] });
          return [
            [{ code: file }],
            [percentText(base)],
            [percentText(head)],
            [delta === undefined ? '' : deltaText(delta)],
          ];
        }),
      },
    ]),
  ];
}
