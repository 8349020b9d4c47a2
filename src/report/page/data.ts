// What the page carries for its script. Both the writer of the page and the script import this.

export const SOURCES_ID = 'sources';

/** One letter of `marks` for each line. */
export const MARKS = {
  uncounted: ' ',
  run: 'r',
  idle: 'i',
  lost: 'l',
  newRun: 'R',
  newIdle: 'I',
  /** covr cannot see whether it runs. */
  unseen: 'u',
  newUnseen: 'U',
} as const;

export interface PageSource {
  path: string;
  /** Gzipped and in Base64 if `isPacked`. */
  text: string;
  isPacked?: boolean;
  marks: string;
  /** Lines on which a test failed. */
  failed: number[];
  /** A test file, and the lines that it was the first to run, or for lost lines ran at the base. */
  ranBy: [string, number[]][];
  /** A line, and what became of a fault that was planted on it. */
  faults: [number, string][];
}

/** It names no element, so the browser leaves the scrolling to the script. */
export const OVERVIEW_LINK = '#view=overview';

export function sourceLink(path: string, line?: number): string {
  const query = new URLSearchParams({ file: path });
  if (line !== undefined) query.set('line', String(line));
  return `#${query.toString()}`;
}
