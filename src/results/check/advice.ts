// The sentences with which R CMD check explains its findings. Only those that are listed here count
// as advice: any other text is a finding, so nothing unknown passes along with an accepted NOTE.

export const CLOSING_LIST = 'Undefined global functions or variables:';
export const IMPORT_ADVICE = 'Consider adding';

const OPENINGS = [
  "See (?:sections?|chapter|the note|the information|manual|also|['?§])",
  'Please (?:use|remove|rename|fix|ensure|re-create|enclose|write)\\b',
  'These (?:were most likely|packages need|lines will|are not (?:valid|fully)|should not|are unlikely)',
  'Most likely\\b',
  'All (?:declared Imports|user-level objects|field tags)',
  'A package should be listed',
  'A namespace must be able',
  'Adding so many packages',
  'Checking can be attempted',
  'Compiled code should not',
  'Consider the use of',
  'dev\\.new\\(\\) is the preferred',
  'File names must not differ',
  "Function 'tools::showNonASCIIfile'",
  'Functions with \\\\usage entries',
  'Importing from so many',
  'Information on the location',
  'It is (?:good practice to register|recommended not to interfere)',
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
  'Use of these macros',
];
const OPENING = new RegExp(`^(?:${OPENINGS.join('|')})`);
/** Lines that only lead to the findings below them. */
const PREFACE =
  /^(?:Maintainer: '[^']*'|In addition to the above warning\(s\), found the following notes:|Mismatches for [\w -]{1,80}:)$/;
const MOST_LINES = 8;

/** How many lines the advice that starts at `start` has. R wraps it, and ends it with a full stop. */
export function lengthOfAdvice(lines: string[], start: number): number {
  const first = lines[start]?.trim() ?? '';
  if (PREFACE.test(first)) return 1;
  if (!OPENING.test(first)) return 0;
  const window = lines.slice(start, start + MOST_LINES);
  const last = window.findIndex((line) => line === '' || line.endsWith('.'));
  return last < 0 || window[last] === '' ? 1 : last + 1;
}
