// The report as GitHub-flavoured Markdown, within a size.
import { contentOf } from './blocks/content.js';
import type { Detail } from './document.js';
import { markdownText } from './escape.js';
import { headline } from './headline.js';
import { MarkdownWriter } from './markdown-writer.js';
import type { Report } from './report.js';

export const STATUS_MARKS = { failed: '❌', attention: '⚠️', passed: '✅' };

type Brevity = Pick<Detail, 'items' | 'messageLines' | 'messageLength' | 'hasContext'>;

interface Layout extends Pick<Detail, 'elsewhere' | 'unfolded'> {
  /** Tried in turn, until the text fits. */
  steps: Brevity[];
}

const COMMENT: Layout = {
  elsewhere: 'the job summary',
  unfolded: 3,
  steps: [
    { items: 8, messageLines: 10, messageLength: 1000 },
    { items: 5, messageLines: 6, messageLength: 500 },
    { items: 3, messageLines: 1, messageLength: 100 },
    { items: 1, messageLines: 0, messageLength: 0 },
    { items: 0, messageLines: 0, messageLength: 0 },
  ],
};

const SUMMARY: Layout = {
  elsewhere: '`report.json` in `report-dir`',
  unfolded: Infinity,
  steps: [
    { items: 5000, messageLines: 1000, messageLength: 64_000, hasContext: true },
    { items: 5000, messageLines: 40, messageLength: 4000 },
    { items: 5000, messageLines: 5, messageLength: 400 },
    { items: 4000, messageLines: 0, messageLength: 0 },
    { items: 1000, messageLines: 0, messageLength: 0 },
    { items: 100, messageLines: 5, messageLength: 400 },
    ...COMMENT.steps,
  ],
};

/** GitHub drops a summary of more than 1 MiB. */
const SUMMARY_BYTES = 1_000_000;

function fittedBody(
  report: Report,
  { steps, elsewhere, unfolded }: Layout,
  fits: (text: string) => boolean,
  repositoryUrl?: string,
): string {
  const writer = new MarkdownWriter(report.run, repositoryUrl);
  for (const [index, step] of steps.entries()) {
    const blocks = contentOf(report, { ...step, elsewhere, unfolded });
    const notice = index > 0 ? `\n\nShortened to fit. The rest is in ${elsewhere}.` : '';
    const text = writer.blocks(blocks) + notice;
    if (fits(text)) return text;
  }
  return `The details are in ${elsewhere}.`;
}

export const markdownHeadline = (report: Report): string =>
  `${STATUS_MARKS[report.status]} ${markdownText(headline(report))}`;

/** The part of a comment that is below its headline, in at most `length` characters. */
export function commentBody(report: Report, length: number, repositoryUrl?: string): string {
  const fits = (text: string): boolean => text.length <= length;
  return fittedBody(report, COMMENT, fits, repositoryUrl);
}

export function summaryOf(report: Report, repositoryUrl?: string): string {
  const fits = (text: string): boolean => Buffer.byteLength(text) <= SUMMARY_BYTES;
  const body = fittedBody(report, SUMMARY, fits, repositoryUrl);
  return `### ${markdownHeadline(report)}\n\n${body}\n`;
}
