// The report as GitHub-flavoured Markdown, within a size.
import { posix } from 'node:path';
import type { Problem } from '../model.js';
import { contentOf } from './content.js';
import type { Block, Detail, Inline } from './document.js';
import { markdownBlock, markdownCode, markdownText, urlPath } from './escape.js';
import { headline } from './headline.js';
import { headPlacer, lineText, placeText } from './places.js';
import type { Report } from './report.js';

export const STATUS_MARKS = { failed: '❌', attention: '⚠️', passed: '✅' };

const SHORT_MESSAGE = 100;

class Writer {
  private readonly inHead;

  constructor(
    private readonly report: Report,
    private readonly repositoryUrl?: string,
  ) {
    this.inHead = headPlacer(report.run);
  }

  blocks(blocks: Block[]): string {
    return blocks.map((block) => this.block(block)).join('\n\n');
  }

  private link({ place, show, atBase }: Extract<Inline, { show: string }>): string {
    const { commits } = this.report.run;
    const moved = this.inHead(place);
    const isInHead =
      moved.file !== undefined && (moved.line === undefined) === (place.line === undefined);
    const [commit, shown] = atBase
      ? ([commits.base, place] as const)
      : isInHead
        ? ([commits.head, moved] as const)
        : ([commits.tested, place] as const);
    const { file = '', line, endLine } = shown;
    const linked = this.repositoryUrl !== undefined && commit !== undefined;
    const text = markdownText(
      show === 'lines'
        ? lineText(shown)
        : placeText({ ...shown, file: linked ? posix.basename(file) : file }),
    );
    const anchor =
      line === undefined
        ? ''
        : `${file.endsWith('.md') ? '?plain=1' : ''}#L${line}${endLine && endLine > line ? `-L${endLine}` : ''}`;
    return linked
      ? `[${text}](${this.repositoryUrl}/blob/${commit}/${urlPath(file)}${anchor})`
      : text;
  }

  private inline(parts: Inline[], inTable = false): string {
    return parts
      .map((part) => {
        if (typeof part === 'string') return markdownText(part);
        if ('code' in part) return markdownCode(part.code, inTable);
        return 'strong' in part ? `**${markdownText(part.strong)}**` : this.link(part);
      })
      .join('');
  }

  private problem({ title, message, ...place }: Problem): string {
    const lead =
      place.file === undefined
        ? markdownText(title)
        : `**${this.link({ place, show: 'all' })}** ${markdownText(title)}`;
    if (message === '') return lead;
    return message.length <= SHORT_MESSAGE && !message.includes('\n')
      ? `${lead}: ${markdownCode(message)}`
      : `${lead}\n\n${markdownBlock(message)}`;
  }

  private block(block: Block): string {
    if ('paragraph' in block) return this.inline(block.paragraph).trimStart();
    if ('list' in block) return block.list.map((item) => `- ${this.inline(item)}`).join('\n');
    if ('problem' in block) return this.problem(block.problem);
    if ('preformatted' in block) return markdownBlock(block.preformatted);
    if ('fold' in block)
      return `<details><summary>${block.fold}</summary>\n\n${this.blocks(block.blocks)}\n\n</details>`;
    const row = (cells: string[]): string => `| ${cells.join(' | ')} |`;
    return [
      row(block.head),
      row(block.head.map(() => '---')),
      ...block.rows.map((cells) => row(cells.map((cell) => this.inline(cell, true)))),
    ].join('\n');
  }
}

type Step = [items: number, messageLines: number, messageLength: number];

const COMMENT_STEPS: Step[] = [
  [8, 10, 1000],
  [5, 6, 500],
  [3, 1, 100],
  [1, 0, 0],
  [0, 0, 0],
];
const SUMMARY_STEPS: Step[] = [
  [5000, 1000, 64_000],
  [5000, 40, 4000],
  [5000, 5, 400],
  [4000, 0, 0],
  [1000, 0, 0],
  [100, 5, 400],
  ...COMMENT_STEPS,
];

/** GitHub drops a summary of more than 1 MiB. */
const SUMMARY_BYTES = 1_000_000;

function fitted(
  report: Report,
  steps: Step[],
  { elsewhere, unfolded }: Pick<Detail, 'elsewhere' | 'unfolded'>,
  fits: (text: string) => boolean,
  repositoryUrl?: string,
): string {
  const writer = new Writer(report, repositoryUrl);
  for (const [index, [items, messageLines, messageLength]] of steps.entries()) {
    const detail: Detail = { items, messageLines, messageLength, elsewhere, unfolded };
    const text =
      writer.blocks(contentOf(report, detail)) +
      (index > 0 ? `\n\nShortened to fit. The rest is in ${elsewhere}.` : '');
    if (fits(text)) return text;
  }
  return `The details are in ${elsewhere}.`;
}

export const markdownHeadline = (report: Report): string =>
  `${STATUS_MARKS[report.status]} ${markdownText(headline(report))}`;

/** The part of a comment that is below its headline, in at most `length` characters. */
export function commentBody(report: Report, length: number, repositoryUrl?: string): string {
  return fitted(
    report,
    COMMENT_STEPS,
    { elsewhere: 'the job summary', unfolded: 3 },
    (text) => text.length <= length,
    repositoryUrl,
  );
}

export function summaryOf(report: Report, repositoryUrl?: string): string {
  const layout = { elsewhere: '`report.json` in `report-dir`', unfolded: Infinity };
  const body = fitted(
    report,
    SUMMARY_STEPS,
    layout,
    (text) => Buffer.byteLength(text) <= SUMMARY_BYTES,
    repositoryUrl,
  );
  return `### ${markdownHeadline(report)}\n\n${body}\n`;
}
