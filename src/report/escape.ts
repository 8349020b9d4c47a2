// Keeps text as text, in Markdown, in XML and in the job's log.
import { withVisibleDirection } from '../shared/text/clean.js';
import { oneLine, sourceLines } from '../shared/text/words.js';

// A zero-width space.
const GAP = '\u200b';

const INLINE_MARKUP = /[\\`*[\]<>&|~$]|(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])/g;
const AUTOLINK_TRIGGER = /[@#]|:(?=\/\/|[\w+-]+:)|www(?=\.)|GH(?=-\d)/gi;
const BEFORE_BLOCK_MARKUP = /^( ?)(?=[-+=]|\d+[.)](?: |$))/;
/** It would turn a link that follows into an image. */
const FINAL_EXCLAMATION = /!$/;
const MATCHER_ENDING = /:\d+: \w+: \w+$| \.\.\. (ERROR|NOTE|WARNING)$/;

/** No text can hold one of our markers, even inside code, where it would show as it is. */
const withoutComments = (text: string): string => text.replaceAll('<!--', `<${GAP}!--`);

const harmless = (text: string): string => withoutComments(withVisibleDirection(text));

/**
 * GitHub finds mentions, references and addresses after rendering, so a backslash is not enough for
 * those.
 */
export function markdownText(text: string): string {
  const line = harmless(text.replace(/\s+/g, ' '));
  return line
    .replace(INLINE_MARKUP, '\\$&')
    .replace(AUTOLINK_TRIGGER, `$&${GAP}`)
    .replace(BEFORE_BLOCK_MARKUP, `$1${GAP}`)
    .replace(FINAL_EXCLAMATION, '\\!');
}

function mostBackticksInARow(text: string): number {
  const runs: string[] = text.match(/`+/g) ?? [];
  return runs.reduce((longest, run) => Math.max(longest, run.length), 0);
}

/** In a table a bar ends the cell even inside code, and a backslash before it undoes its escape. */
const escapeBars = (code: string): string =>
  code.replace(/\\(?=\|)/g, `\\${GAP}`).replaceAll('|', '\\|');

export function markdownCode(text: string, inTable = false): string {
  const line = harmless(oneLine(text));
  const ticks = '`'.repeat(mostBackticksInARow(line) + 1);
  const padded = line.includes('`') || line === '' ? ` ${line} ` : line;
  const code = inTable ? escapeBars(padded) : padded;
  return ticks + code + ticks;
}

export function markdownBlock(text: string): string {
  const fence = '`'.repeat(Math.max(3, mostBackticksInARow(text) + 1));
  const looksLikeDiff = /^[-+]/m.test(text) && !/^--/m.test(text);
  const language = looksLikeDiff ? 'diff' : 'text';
  return `${fence}${language}\n${harmless(text)}\n${fence}`;
}

const percentEncoded = (mark: string): string => `%${mark.charCodeAt(0).toString(16)}`;

function urlSegment(segment: string): string {
  // encodeURIComponent() throws on half a character, and leaves marks that Markdown would read.
  const encoded = encodeURIComponent(validCharacters(segment));
  return encoded.replace(/[()!*'~]/g, percentEncoded);
}

export const urlPath = (path: string): string => path.split('/').map(urlSegment).join('/');

/** XML cannot hold some characters at all, escaped or not. */
const validCharacters = (text: string): string =>
  text.replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd');

export const xmlText = (text: string): string => validCharacters(withVisibleDirection(text));

/**
 * The prefix disarms what is anchored at the start; `##[` works anywhere; two of the matchers are
 * anchored at the end.
 */
function logLine(line: string, prefix: string): string {
  const suffix = MATCHER_ENDING.test(line.slice(-200)) ? GAP : '';
  return prefix + line.replaceAll('##[', `##${GAP}[`) + suffix;
}

/** Lines that are neither workflow commands nor hits for the matchers of r-lib/actions/setup-r. */
export function logLines(text: string, prefix = '│ '): string {
  const lines = sourceLines(withVisibleDirection(text));
  return lines.map((line) => logLine(line, prefix)).join('\n');
}
