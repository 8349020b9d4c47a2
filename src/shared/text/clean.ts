import stripAnsi from 'strip-ansi';

// strip-ansi stops at a space inside a hyperlink, and R's tools put spaces there.
// eslint-disable-next-line no-control-regex
const HYPERLINK = /\x1b\]8;[^\x07\x1b\n]{0,4096}(?:\x07|\x1b\\)/g;
// eslint-disable-next-line no-control-regex
const CONTROL = /[\x00-\x08\x0b-\x1f\x7f-\x9f]/g;

function withoutEscapes(text: string): string {
  if (!text.includes('\x1b')) return text;
  return stripAnsi(text.replace(HYPERLINK, ''));
}

/**
 * A line as a terminal would leave it: no colours or links, and only the last state of a progress
 * bar.
 */
export function cleanLine(line: string): string {
  let end = line.length;
  while (line[end - 1] === '\r') end--;
  const start = line.lastIndexOf('\r', end - 1) + 1;
  const lastState = line.slice(start, end);
  return withoutEscapes(lastState).replace(CONTROL, '');
}

/** For messages, where a carriage return is part of what a test compared and hides nothing. */
export function cleanText(text: string): string {
  const lines = text.split(/\r\n|\r|\n/);
  return lines.map(cleanLine).join('\n');
}

/** A mark such as U+202E turns round the text after it, so it is spelled out, as R does. */
export function withVisibleDirection(text: string): string {
  return text.replace(/\p{Bidi_Control}/gu, (mark) => {
    const code = mark.charCodeAt(0).toString(16).toUpperCase();
    return `<U+${code.padStart(4, '0')}>`;
  });
}
