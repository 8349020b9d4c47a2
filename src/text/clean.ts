import stripAnsi from 'strip-ansi';

// strip-ansi stops at a space inside a hyperlink, and R's tools put spaces there.
// eslint-disable-next-line no-control-regex
const HYPERLINK = /\x1b\]8;[^\x07\x1b\n]{0,4096}(?:\x07|\x1b\\)/g;
// eslint-disable-next-line no-control-regex
const CONTROL = /[\x00-\x08\x0b-\x1f\x7f-\x9f]/g;

/** A line as a terminal would leave it: no colours or links, and only the last state of a progress bar. */
export function cleanLine(line: string): string {
  let end = line.length;
  while (line[end - 1] === '\r') end--;
  const shown = line.slice(line.lastIndexOf('\r', end - 1) + 1, end);
  return (shown.includes('\x1b') ? stripAnsi(shown.replace(HYPERLINK, '')) : shown).replace(
    CONTROL,
    '',
  );
}

/** For messages, where a carriage return is part of what a test compared and hides nothing. */
export const cleanText = (text: string): string =>
  text
    .split(/\r\n|\r|\n/)
    .map(cleanLine)
    .join('\n');
