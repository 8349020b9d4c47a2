// The shape of a report, before it becomes Markdown or terminal text. Every string in it is plain text.
import type { Place, Problem } from '../model.js';

export type Inline =
  | string
  | { code: string }
  | { strong: string }
  /** `show` picks the part of the place that is the link's text. */
  | { place: Place; show: 'all' | 'lines' | 'file'; atBase?: boolean };

export type Block =
  | { paragraph: Inline[] }
  | { list: Inline[][] }
  | { head: string[]; rows: Inline[][][] }
  | { problem: Problem }
  | { preformatted: string }
  | { fold: string; blocks: Block[] };

/** Text of ours in which backticks mark code. It may quote anything, so it is escaped like the rest. */
export const prose = (text: string): Inline[] =>
  text.split(/`([^`\n]+)`/).map((part, index) => (index % 2 === 1 ? { code: part } : part));

export const joined = (items: Inline[], separator = ', '): Inline[] =>
  items.flatMap((item, index) => (index === 0 ? [item] : [separator, item]));

/** How much is shown. */
export interface Detail {
  items: number;
  /** How many failures stand open; the others are folded. */
  unfolded: number;
  messageLines: number;
  messageLength: number;
  /** Where the reader finds what is left out. */
  elsewhere: string;
}

/** The blocks for the first items, and a line that counts the rest. */
export function limited<T>(items: T[], detail: Detail, toBlocks: (shown: T[]) => Block[]): Block[] {
  const shown = items.slice(0, detail.items);
  const rest = items.length - shown.length;
  return [
    ...(shown.length > 0 ? toBlocks(shown) : []),
    ...(rest > 0
      ? [{ paragraph: prose(`… and ${rest.toLocaleString('en-US')} more in ${detail.elsewhere}.`) }]
      : []),
  ];
}
