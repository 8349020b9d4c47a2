// The report as text for a terminal or a pipe.
import { join, relative } from 'node:path';
import picocolors from 'picocolors';
import type { Place } from '../shared/model.js';
import { PAGE_NAME, PATCH_NAME } from '../shared/report-files.js';
import { withVisibleDirection } from '../shared/text/clean.js';
import type { Environment } from '../shared/text/secrets.js';
import { lineText, oneLine, placeText, shorten } from '../shared/text/words.js';
import { contentOf } from './blocks/content.js';
import { skipSentences } from './blocks/skips.js';
import { type Block, type Detail, type Inline, prose } from './document.js';
import { headline } from './headline.js';
import { APPLY_PATCH } from './notes.js';
import type { Report } from './report.js';
import { kindOf, type ShownProblem } from './triage.js';

export interface TerminalOptions {
  reportDir: string;
  root: string;
  cwd: string;
  colour: boolean;
  /** The names of the action's inputs, which are flags here. */
  flags: string[];
  /** Whether `NOT_CRAN` is set. */
  isNotCran: boolean;
  /** As Node names it. It decides how a command quotes a path. */
  platform: string;
}

export const usesColour = ({ isTTY }: { isTTY?: boolean }, env: Environment): boolean =>
  isTTY === true && !env.NO_COLOR && env.TERM !== 'dumb';

type Paint = ReturnType<typeof picocolors.createColors>;

type Fold = Extract<Block, { fold: string }>;

interface Style {
  paint: Paint;
  where: (place: Place) => string;
  /** The command that accepts the new snapshots. */
  applyPatch: string;
  flags: string[];
}

const DETAIL: Detail = {
  items: 200,
  unfolded: Infinity,
  messageLines: 60,
  messageLength: 8000,
  elsewhere: 'the report',
  hasContext: true,
};
const MOST_LISTED = 10;
const LONGEST_LISTED = 80;

const STATUS_COLOUR = { failed: 'red', attention: 'yellow', passed: 'green' } as const;

const indent = (text: string): string => text.replace(/^(?=.)/gm, '    ');

/** From where the user is, so that an editor or the terminal can open it. */
function placeFrom(cwd: string, root: string, { file = '', line }: Place): string {
  return placeText({ file: relative(cwd, join(root, file)), line });
}

function asShellWord(path: string, platform: string): string {
  if (/^[\w./:-]+$/.test(path)) return path;
  if (platform === 'win32') return `"${path}"`;
  return `'${path.replaceAll("'", String.raw`'\''`)}'`;
}

/** Our advice names inputs as a workflow has them, so `retries: 2` is `--retries 2` here. */
function asFlag(code: string, flags: string[]): string {
  const [, name = '', value] = /^([\w-]+)(?:: (.+))?$/.exec(code) ?? [];
  if (!flags.includes(name)) return code;
  return value === undefined ? `--${name}` : `--${name} ${value}`;
}

/** For an error that comes before there is a report. */
export const asTerminalSentence = (message: string, flags: string[]): string =>
  message.replace(/`([^`\n]+)`/g, (_, code: string) => `\`${asFlag(code, flags)}\``);

function partText(part: Inline, { paint, where, applyPatch, flags }: Style): string {
  if (typeof part === 'string') return part.replace(/\s+/g, ' ');
  if ('code' in part) return part.code === APPLY_PATCH ? applyPatch : asFlag(part.code, flags);
  if ('strong' in part) return paint.bold(part.strong);
  if (part.text !== undefined) return `${part.text} (${where(part.place)})`;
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
  const isDiff = /^[-+].*\n[-+]/.test(problem.message);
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

function problemList(blocks: Block[], style: Style): string[] {
  const lines = blocks.slice(0, MOST_LISTED).flatMap((block) => {
    if (!('problem' in block)) return [];
    const [firstLine = ''] = block.problem.message.split('\n');
    const brief = { ...block.problem, message: shorten(firstLine, LONGEST_LISTED) };
    return [problemText(brief, undefined, style)];
  });
  return blocks.length > MOST_LISTED ? [...lines, '… and more in the report.'] : lines;
}

function foldText({ fold, blocks, inTerminal }: Fold, style: Style): string {
  const title = style.paint.dim(`${fold}:`);
  if (inTerminal === 'list') return [title, ...problemList(blocks, style)].join('\n');
  return [title, ...blocks.map((block) => blockText(block, style))].join('\n\n');
}

function blockText(block: Block, style: Style): string {
  const inline = (parts: Inline[]): string => inlineText(parts, style);
  if ('paragraph' in block) return inline(block.paragraph);
  if ('list' in block) return block.list.map((item) => `- ${inline(item)}`).join('\n');
  if ('problem' in block) return problemText(block.problem, block.remark, style);
  if ('preformatted' in block) return indent(block.preformatted);
  if ('fold' in block) return foldText(block, style);
  const rows = block.rows.map((row) => row.map(inline));
  return tableText(block.head, rows, style.paint);
}

const isPrinted = (block: Block): boolean =>
  !('fold' in block) || block.inTerminal === 'whole' || block.inTerminal === 'list';

/** What the reader must open the report for, and where that is. */
function pointerLines(blocks: Block[], reportDir: string): string[] {
  const titles = blocks.flatMap((block) =>
    'fold' in block && !block.inTerminal ? block.fold : [],
  );
  const more = titles.length > 0 ? [`More in the report: ${titles.join(' · ')}`] : [];
  return [...more, `Report: ${join(reportDir, PAGE_NAME)}`];
}

export function terminalText(report: Report, options: TerminalOptions): string {
  const { reportDir, root, cwd, colour, isNotCran, platform } = options;
  const paint = picocolors.createColors(colour);
  const applyPatch = `git apply ${asShellWord(join(reportDir, PATCH_NAME), platform)}`;
  // A group may be called `shard` or `results`.
  const flags = options.flags.filter(
    (flag) => !report.run.head.groups.some(({ name }) => name === flag),
  );
  const style: Style = { paint, applyPatch, flags, where: (place) => placeFrom(cwd, root, place) };
  const blocks = contentOf(report, DETAIL);
  const paragraphs = blocks.filter(isPrinted).map((block) => blockText(block, style));

  const tint = paint[STATUS_COLOUR[report.status]];
  // A terminal is read from the bottom, so the verdict comes last.
  const ending = [
    ...pointerLines(blocks, reportDir).map((line) => paint.dim(line)),
    ...skipSentences(report, isNotCran).map((text) => paint.yellow(inlineText(prose(text), style))),
    paint.bold(tint(headline(report))),
  ];
  return withVisibleDirection(`${[...paragraphs, ending.join('\n')].join('\n\n')}\n`);
}
