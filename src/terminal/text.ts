// The report as text for a terminal or a pipe.
import { join, relative } from 'node:path';
import picocolors from 'picocolors';
import type { Place, Problem } from '../model.js';
import { contentOf } from '../report/content.js';
import type { Block, Inline } from '../report/document.js';
import { headline } from '../report/headline.js';
import { lineText } from '../report/places.js';
import type { Report } from '../report/report.js';
import type { Environment } from '../text/secrets.js';
import { oneLine } from '../text/words.js';

export interface TerminalOptions {
  reportDir: string;
  root: string;
  cwd: string;
  colour: boolean;
}

export const usesColour = ({ isTTY }: { isTTY?: boolean }, env: Environment): boolean =>
  isTTY === true && !env.NO_COLOR && env.TERM !== 'dumb';

const indent = (text: string): string => text.replace(/^(?=.)/gm, '    ');

export function terminalText(
  report: Report,
  { reportDir, root, cwd, colour }: TerminalOptions,
): string {
  const paint = picocolors.createColors(colour);
  // From where the user is, so that an editor or the terminal can open it.
  const where = ({ file = '', line }: Place): string =>
    relative(cwd, join(root, file)) + (line === undefined ? '' : `:${line}`);
  const plain = (parts: Inline[]): string =>
    parts
      .map((part) => {
        if (typeof part === 'string') return part.replace(/\s+/g, ' ');
        if ('code' in part) return part.code;
        if ('strong' in part) return paint.bold(part.strong);
        return part.show === 'lines' ? lineText(part.place) : where(part.place);
      })
      .join('');

  const problemText = ({ level, title, message, ...place }: Problem): string => {
    const [first = '', rest] = message.split(/\n([^]*)/);
    const lead =
      place.file === undefined
        ? ''
        : `${(level === 'error' ? paint.red : paint.yellow)(where(place))}: `;
    return `${lead}${level === 'error' ? '' : `${level}: `}${paint.bold(oneLine(title))}: ${first}${rest ? `\n${indent(rest)}` : ''}`;
  };
  const table = (rows: string[][]): string => {
    const widths =
      rows[0]?.map((_, column) =>
        rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
      ) ?? [];
    const lines = rows.map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    );
    return lines.map((line, index) => (index === 0 ? paint.bold(line) : line)).join('\n');
  };
  const text = (block: Block): string => {
    if ('paragraph' in block) return plain(block.paragraph);
    if ('list' in block) return block.list.map((item) => `- ${plain(item)}`).join('\n');
    if ('problem' in block) return problemText(block.problem);
    if ('preformatted' in block) return indent(block.preformatted);
    return 'fold' in block
      ? block.blocks.map(text).join('\n\n')
      : table([block.head, ...block.rows.map((row) => row.map(plain))]);
  };

  const blocks = contentOf(report, {
    items: 200,
    unfolded: Infinity,
    messageLines: 60,
    messageLength: 8000,
    elsewhere: 'the report',
  });
  const tint = { failed: paint.red, attention: paint.yellow, passed: paint.green }[report.status];
  // A terminal is read from the bottom, so the verdict comes last.
  return `${[...blocks.map(text), `${paint.dim(`Logs and report: ${reportDir}`)}\n${paint.bold(tint(headline(report)))}`].join('\n\n')}\n`;
}
