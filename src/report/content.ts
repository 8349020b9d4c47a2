// What a report says below its headline: first what needs action, then the rest, folded.
import { groupBy } from '../collections.js';
import type { Problem } from '../model.js';
import { number, plural, quote, shorten } from '../text/words.js';
import { mergeRepeats } from './annotations.js';
import { type Block, type Detail, limited, prose } from './document.js';
import { figureBlocks, lossBlocks, parityDetails } from './parity-blocks.js';
import { byUsefulness } from './places.js';
import { countTests, isFailing, type Report } from './report.js';

function excerpt(text: string, { messageLines, messageLength }: Detail): string {
  const lines = text.trim().split('\n');
  const kept = lines.length > messageLines ? [...lines.slice(0, messageLines), '…'] : lines;
  return messageLines === 0 ? '' : shorten(kept.join('\n'), messageLength);
}

function problemBlocks(
  report: Report,
  wanted: (problem: Problem) => boolean,
  detail: Detail,
): Block[] {
  const problems = mergeRepeats(report.problems.filter(wanted)).sort(byUsefulness(report.run));
  return limited(problems, detail, (shown) =>
    shown.map((problem) => ({
      problem: {
        ...problem,
        title: shorten(problem.title, 300),
        message: excerpt(problem.message, detail),
      },
    })),
  );
}

/** A message's first line is ours; any others are a program's output. */
function messageBlocks(messages: string[], mark: string, detail: Detail): Block[] {
  return limited(messages, { ...detail, items: Math.max(detail.items, 3) }, (shown) =>
    shown.flatMap((message): Block[] => {
      const [first = '', output = ''] = message.split(/\n([^]*)/);
      const more = excerpt(output, detail);
      return [
        { paragraph: [`${mark} `, ...prose(shorten(first, 1000))] },
        ...(more ? [{ preformatted: more }] : []),
      ];
    }),
  );
}

function groupTable({ run: { head } }: Report, detail: Detail): Block[] {
  const testsOf = groupBy(head.tests, ({ group }) => group);
  return limited(
    head.groups.filter(({ skipped }) => !skipped),
    detail,
    (groups) => [
      {
        head: ['Group', 'Passed', 'Failed', 'Skipped', 'Time'],
        rows: groups.map((group) => {
          const { passed, failed, skipped } = countTests({
            tests: testsOf.get(group.name) ?? [],
            groups: [group],
          });
          return [
            [{ code: group.name }],
            ...[passed, failed, skipped].map((count) => [number(count)]),
            [group.seconds ? `${group.seconds.toFixed(1)} s` : '–'],
          ];
        }),
      },
    ],
  );
}

function skipTable({ run: { head } }: Report, detail: Detail): Block[] {
  const reasons = [
    ...groupBy(
      head.tests.filter(({ status }) => status === 'skipped'),
      ({ reason = '' }) => reason,
    ),
  ];
  return limited(
    reasons.sort(([, a], [, b]) => b.length - a.length),
    detail,
    (shown) => [
      {
        head: ['Skipped because', 'Tests', 'First'],
        rows: shown.map(([reason, tests]) => [
          [shorten(reason, 200)],
          [number(tests.length)],
          tests[0].file ? [{ place: tests[0], show: 'all' }] : [],
        ]),
      },
    ],
  );
}

export function contentOf(report: Report, detail: Detail): Block[] {
  const gated = report.run.gates.failOn.includes('warnings');
  const needsAction = (problem: Problem): boolean =>
    isFailing(problem) || (gated && problem.level === 'warning');
  const fold = (title: string, blocks: Block[]): Block[] =>
    blocks.length > 0 && detail.items > 0 ? [{ fold: title, blocks }] : [];
  const lesser = (level: Problem['level'], noun: string): Block[] => {
    const wanted = (problem: Problem): boolean => problem.level === level && !needsAction(problem);
    return fold(
      plural(report.problems.filter(wanted).length, noun),
      problemBlocks(report, wanted, detail),
    );
  };
  const failures = problemBlocks(report, needsAction, detail);
  const skips = report.run.head.groups.flatMap(({ name, skipped }) =>
    skipped ? `${quote(name)} was skipped: ${skipped.reason}. ${skipped.remedy}` : [],
  );
  return [
    ...messageBlocks(report.errors, '❌', detail),
    ...messageBlocks([report.nothingRan ?? []].flat(), '⚠️', detail),
    ...failures.slice(0, detail.unfolded),
    ...fold('More failures', failures.slice(detail.unfolded)),
    ...lossBlocks(report, detail),
    ...figureBlocks(report),
    ...messageBlocks(skips, '⏭️', detail),
    ...messageBlocks(report.notes, 'ℹ️', detail),
    ...lesser('warning', 'warning'),
    ...lesser('notice', 'note'),
    ...fold('Details', [
      ...parityDetails(report, detail),
      ...groupTable(report, detail),
      ...skipTable(report, detail),
    ]),
  ];
}
