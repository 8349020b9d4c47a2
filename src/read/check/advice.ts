// The sentences with which R CMD check explains its findings. Only those that are listed here count
// as advice: any other text is a finding, so nothing unknown passes along with an accepted NOTE.

export const CLOSING_LIST = 'Undefined global functions or variables:';
export const IMPORT_ADVICE = 'Consider adding';

/** Whether a line starts a list that repeats the findings above it. */
export function isClosing(line: string): boolean {
  const text = line.trim();
  return text === IMPORT_ADVICE || text.startsWith(CLOSING_LIST) || text.startsWith('CRAN-pack ');
}

const OPENINGS = [
  "See (?:sections?|chapter|the note|the information|manual|also|['?§])",
  'Please (?:use|remove|rename|fix|ensure|re-create|enclose|write|provide package anchors)\\b',
  'These (?:were most likely|packages need|lines will|should not)',
  'These are (?:not valid|not fully|unlikely)',
  'Most likely\\b',
  'All (?:declared Imports|user-level objects|field tags)',
  'A package should be listed',
  'A namespace must be able',
  'Adding so many packages',
  'Checking can be attempted',
  'Compiled code should not',
  'Consider the use of',
  'or move the vignette sources',
  'dev\\.new\\(\\) is the preferred',
  'File names must not differ',
  "Function 'tools::showNonASCIIfile'",
  'Functions with \\\\usage entries',
  'Importing from so many',
  'Information on the location',
  'It is (?:good practice to register|recommended not to interfere)',
  'It looks like this package',
  'Non-Windows OSes require',
  'Object files/libraries should not',
  'Package (?:startup|detach) functions should',
  'Packages should not (?:call|make)',
  'Portable (?:packages|Makefiles)',
  'Probably some imports',
  "Some (?:Unix|compilers|'make')",
  'Source packages should not',
  'Tarballs are only required',
  'The (?:argument of a replacement|suggested packages are|\\\\usage entries)',
  'This (?:typically indicates|is usually neither)',
  'to your NAMESPACE file',
  'Use \\\\uxxxx',
  'Use inherits\\(\\)',
  'Use of these macros',
];
const OPENING = new RegExp(`^(?:${OPENINGS.join('|')})`);
/** Lines that only lead to the findings below them. */
const PREFACE =
  /^(?:Maintainer: '.*'|In addition to the above warning\(s\), found the following notes:)$/;
const MOST_LINES = 8;
/** R wraps its advice at 72 columns, and at little less where it breaks the lines by hand. */
const NARROWEST_WRAP = 60;

export const isPreface = (line: string): boolean => PREFACE.test(line.trim());

function wrapsInto(line: string, next = ''): boolean {
  const word = /^\s*(\S+)/.exec(next)?.[1];
  if (word === undefined || line.endsWith('.') || /^\S+ ?: /.test(next)) return false;
  return line.length + word.length >= NARROWEST_WRAP;
}

/** How many lines the advice that starts at `start` has, which is 0 if there is none. */
export function lengthOfAdvice(lines: string[], start: number): number {
  if (!OPENING.test(lines[start]?.trim() ?? '')) return 0;
  const window = lines.slice(start, start + MOST_LINES);
  const last = window.findIndex((line, index) => !wrapsInto(line, window[index + 1]));
  // Only a full stop shows that all of it was one sentence.
  return window[last]?.endsWith('.') ? last + 1 : 1;
}
