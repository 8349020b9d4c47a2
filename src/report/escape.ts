// Keeps text as text, in Markdown, in XML and in the job's log.
import { oneLine } from '../text/words.js';

// A zero-width space.
const GAP = '\u200b';

/** No text can hold one of our markers, even inside code, where it would show as it is. */
const withoutComments = (text: string): string => text.replaceAll('<!--', `<${GAP}!--`);

/** GitHub finds mentions, references and addresses after rendering, so a backslash is not enough for those. */
export function markdownText(text: string): string {
  return withoutComments(text.replace(/\s+/g, ' '))
    .replace(/[\\`*[\]<>&|~$]|(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])/g, '\\$&')
    .replace(/[@#]|:(?=\/\/|[\w+-]+:)|www(?=\.)|GH(?=-\d)/gi, `$&${GAP}`)
    .replace(/^( ?)(?=[-+=]|\d+[.)](?: |$))/, `$1${GAP}`)
    .replace(/!$/, '\\!');
}

const longestRun = (text: string): number =>
  (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);

export function markdownCode(text: string, inTable = false): string {
  const line = withoutComments(oneLine(text));
  const ticks = '`'.repeat(longestRun(line) + 1);
  const padded = line.includes('`') || line === '' ? ` ${line} ` : line;
  // In a table a bar ends the cell even inside code, and a backslash before it would undo its escape.
  return (
    ticks +
    (inTable ? padded.replace(/\\(?=\|)/g, `\\${GAP}`).replaceAll('|', '\\|') : padded) +
    ticks
  );
}

export function markdownBlock(text: string): string {
  const fence = '`'.repeat(Math.max(3, longestRun(text) + 1));
  return `${fence}${/^[-+]/m.test(text) && !/^--/m.test(text) ? 'diff' : 'text'}\n${withoutComments(text)}\n${fence}`;
}

export const urlPath = (path: string): string =>
  path
    .split('/')
    .map((part) =>
      encodeURIComponent(xmlText(part)).replace(
        /[()!*'~]/g,
        (mark) => `%${mark.charCodeAt(0).toString(16)}`,
      ),
    )
    .join('/');

/** XML cannot hold some characters at all, escaped or not. */
export const xmlText = (text: string): string =>
  text.replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd');

/**
 * A line that is neither a workflow command nor a hit for a problem matcher of r-lib/actions/setup-r.
 * The prefix disarms what is anchored at the start; `##[` works anywhere; two of the matchers are anchored at the end.
 */
export function logLines(text: string, prefix = '│ '): string {
  return text
    .split(/\r\n|\r|\n/)
    .map((line) => {
      const armed = /:\d+: \w+: \w+$| \.\.\. (ERROR|NOTE|WARNING)$/.test(line.slice(-200));
      return prefix + line.replaceAll('##[', `##${GAP}[`) + (armed ? GAP : '');
    })
    .join('\n');
}
