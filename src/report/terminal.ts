// The report as text for a terminal or a pipe.
import { join, relative } from 'node:path';
import picocolors from 'picocolors';
import type { Place } from '../shared/model.js';
import { withVisibleDirection } from '../shared/text/clean.js';
import type { Environment } from '../shared/text/secrets.js';
import { oneLine } from '../shared/text/words.js';
import { contentOf } from './blocks/content.js';
import type { Block, Detail, Inline } from './document.js';
import { headline } from './headline.js';
import { APPLY_PATCH } from './notes.js';
import { lineText } from './places.js';
import type { Report } from './report.js';
import { kindOf, type ShownProblem } from './triage.js';

export interface TerminalOptions {
  reportDir: string;
  root: string;
  cwd: string;
  colour: boolean;
}

export const usesColour = ({ isTTY }: { isTTY?: boolean }, env: Environment): boolean =>
  isTTY === true && !env.NO_COLOR && env.TERM !== 'dumb';

type Paint = ReturnType<typeof picocolors.createColors>;

interface Style {
  paint: Paint;
  where: (place: Place) => string;
  /** The command that accepts the new snapshots. */
  applyPatch: string;
}

const DETAIL: Detail = {
  items: 200,
  unfolded: Infinity,
  messageLines: 60,
  messageLength: 8000,
  elsewhere: 'the report',
};

const STATUS_COLOUR = { failed: 'red', attention: 'yellow', passed: 'green' } as const;

const indent = (text: string): string => text.replace(/^(?=.)/gm, '    ');

/** From where the user is, so that an editor or the terminal can open it. */
function placeFrom(cwd: string, root: string, { file = '', line }: Place): string {
  const path = relative(cwd, join(root, file));
  return line === undefined ? path : `${path}:${line}`;
}

function asShellWord(path: string): string {
  if (/^[\w./:-]+$/.test(path)) return path;
  if (process.platform === 'win32') return `"${path}"`;
  return `'${path.replaceAll("'", String.raw`'\''`)}'`;
}

function partText(part: Inline, { paint, where, applyPatch }: Style): string {
  if (typeof part === 'string') return part.replace(/\s+/g, ' ');
  if ('code' in part) return part.code === APPLY_PATCH ? applyPatch : part.code;
  if ('strong' in part) return paint.bold(part.strong);
  return part.show === 'lines' ? lineText(part.place) : where(part.place);
}

function inlineText(parts: Inline[], style: Style): string {
  return parts.map((part) => partText(part, style)).join('');
}

function problemText(problem: ShownProblem, remark: Inline[] | undefined, style: Style): string {
  const { paint, where } = style;
  const isError = problem.level === 'error';
  const tint = isError ? paint.red : paint.yellow;
  const otherLines = problem.message.split('\n');
  // The lines of a diff are read one above the other.
  const isDiff = otherLines.length > 1 && otherLines.every((line) => /^[-+]/.test(line));
  const firstLine = isDiff ? undefined : otherLines.shift();

  const fields: string[] = [];
  if (problem.file !== undefined) fields.push(tint(where(problem)));
  const kind = kindOf(problem);
  if (kind !== undefined) fields.push(kind);
  fields.push(paint.bold(oneLine(problem.title)));
  if (firstLine !== undefined) fields.push(firstLine);

  const heading = fields.join(': ');
  if (remark) otherLines.push(inlineText(remark, style));
  if (remark && problem.baseMessage) otherLines.push(indent(problem.baseMessage));
  const details = otherLines.join('\n');
  return details === '' ? heading : `${heading}\n${indent(details)}`;
}

function columnWidth(rows: string[][], column: number): number {
  return rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0);
}

function tableText(head: string[], rows: string[][], paint: Paint): string {
  const widths = head.map((_, column) => columnWidth([head, ...rows], column));
  const rowText = (row: string[]): string => {
    const cells = row.map((cell, column) => cell.padEnd(widths[column] ?? 0));
    return cells.join('  ').trimEnd();
  };
  return [paint.bold(rowText(head)), ...rows.map(rowText)].join('\n');
}

function foldText(title: string, blocks: Block[], style: Style): string {
  const texts = blocks.map((block) => blockText(block, style));
  return [style.paint.dim(`${title}:`), ...texts].join('\n\n');
}

function blockText(block: Block, style: Style): string {
  const inline = (parts: Inline[]): string => inlineText(parts, style);
  if ('paragraph' in block) return inline(block.paragraph);
  if ('list' in block) return block.list.map((item) => `- ${inline(item)}`).join('\n');
  if ('problem' in block) return problemText(block.problem, block.remark, style);
  if ('preformatted' in block) return indent(block.preformatted);
  if ('fold' in block) return foldText(block.fold, block.blocks, style);
  const rows = block.rows.map((row) => row.map(inline));
  return tableText(block.head, rows, style.paint);
}

export function terminalText(
  report: Report,
  { reportDir, root, cwd, colour }: TerminalOptions,
): string {
  const paint = picocolors.createColors(colour);
  const applyPatch = `git apply ${asShellWord(join(reportDir, 'snapshots.patch'))}`;
  const style: Style = { paint, applyPatch, where: (place) => placeFrom(cwd, root, place) };
  const paragraphs = contentOf(report, DETAIL).map((block) => blockText(block, style));

  const logs = paint.dim(`Page: ${join(reportDir, 'report.html')}\nLogs and report: ${reportDir}`);
  const tint = paint[STATUS_COLOUR[report.status]];
  const verdict = paint.bold(tint(headline(report)));
  // A terminal is read from the bottom, so the verdict comes last.
  paragraphs.push(`${logs}\n${verdict}`);
  return withVisibleDirection(`${paragraphs.join('\n\n')}\n`);
}
