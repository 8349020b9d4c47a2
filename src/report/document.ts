// The shape of a report, before it becomes Markdown or terminal text. Every string in it is plain
// text.
import type { Place, Problem } from '../shared/model.js';
import { number, shorten } from '../shared/text/words.js';

export interface Link {
  place: Place;
  /** The part of the place that is the link's text. Only `path` has the file's directory. */
  show: 'all' | 'path' | 'lines' | 'file';
  atBase?: boolean;
  /** Words to show in place of the file and the line. */
  text?: string;
}

export type Inline = string | { code: string } | { strong: string } | Link;

/** The cells of a table's row. */
export type Row = Inline[][];

/**
 * A terminal cannot fold. It prints a fold `whole`, as a `list` of each problem's first line, or
 * `never`. Of any other fold it prints the title.
 */
export type InTerminal = 'whole' | 'list' | 'never';

export type Block =
  | { paragraph: Inline[] }
  | { list: Inline[][] }
  | { head: string[]; rows: Row[] }
  | { problem: Problem; remark?: Inline[] }
  | { preformatted: string }
  | { fold: string; blocks: Block[]; inTerminal?: InTerminal };

/**
 * Text of ours in which backticks mark code. It may quote anything, so it is escaped like the rest.
 */
export function prose(text: string): Inline[] {
  const textAndCodeInTurn = text.split(/`([^`\n]+)`/);
  return textAndCodeInTurn.map((part, index) => (index % 2 === 1 ? { code: part } : part));
}

export const joined = (items: Inline[]): Inline[] =>
  items.flatMap((item, index) => (index === 0 ? [item] : [', ', item]));

/** How much is shown. */
export interface Detail {
  items: number;
  /** How many failures stand open; the others are folded. */
  unfolded: number;
  messageLines: number;
  messageLength: number;
  /** Where the reader finds what is left out. */
  elsewhere: string;
  /** Whether a failure comes with its backtrace, and with what its test printed. */
  hasContext?: boolean;
  /** The page has a section of its own for the slowest tests. */
  hasTimeSection?: boolean;
}

type Room = Pick<Detail, 'messageLines' | 'messageLength'>;

const R_ERROR = /^Error(?: in |:)/;

function startOf(lines: string[], { messageLines, messageLength }: Room): string {
  const kept = lines.slice(0, messageLines);
  if (kept.length < lines.length) kept.push('…');
  return shorten(kept.join('\n'), messageLength);
}

/** The start of a text. Of output that runs up to an error, the error and the code before it. */
export function excerpt(text: string, room: Room): string {
  if (room.messageLines === 0) return '';
  const lines = text.trim().split('\n');
  const start = startOf(lines, room);
  const error = lines.findLastIndex((line) => R_ERROR.test(line));
  // R puts a long message on the line below its call.
  const isErrorShown = start.startsWith(lines.slice(0, error + 2).join('\n'));
  if (error < 0 || isErrorShown || R_ERROR.test(text)) return start;

  const statement = lines.slice(0, error).findLast((line) => line.startsWith('> '));
  const lead = shorten(statement ?? lines[0] ?? '', room.messageLength / 4);
  const gap = lines[error - 1] === lead ? [] : ['…'];
  const before = room.messageLines > 3 ? [lead, ...gap] : [];
  return startOf([...before, ...lines.slice(error)], room);
}

/** The lines that follow a failure's message. */
export function contextLines({ backtrace = [], printed }: Problem): string[] {
  const calls = backtrace.map((call, index) => `  ${index + 1}. ${call}`);
  return [
    ...(calls.length > 0 ? ['Backtrace:', ...calls] : []),
    ...(printed === undefined ? [] : ['The test printed:', printed.replace(/^(?=.)/gm, '  ')]),
  ];
}

export function fold(
  title: string,
  blocks: Block[],
  { items }: Detail,
  inTerminal?: InTerminal,
): Block[] {
  return blocks.length > 0 && items > 0 ? [{ fold: title, blocks, inTerminal }] : [];
}

/** The blocks for the first items, and a line that counts the rest. */
export function limited<T>(items: T[], detail: Detail, toBlocks: (shown: T[]) => Block[]): Block[] {
  const shown = items.slice(0, detail.items);
  const blocks = shown.length > 0 ? toBlocks(shown) : [];
  const hidden = items.length - shown.length;
  if (hidden === 0) return blocks;
  const rest = `… and ${number(hidden)} more in ${detail.elsewhere}.`;
  return [...blocks, { paragraph: prose(rest) }];
}
