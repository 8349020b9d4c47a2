// Errors of R's parser and of compilers, in the output of R CMD INSTALL.
import { uniqueBy } from '../collections.js';
import { isRSource } from '../file-kinds.js';

export interface Diagnostic {
  path: string;
  line: number;
  title: string;
  message: string;
}

const PLACE = String.raw`((?:[A-Za-z]:)?[^:]{1,500}):(\d{1,9})`;
const COMPILER = new RegExp(String.raw`^${PLACE}(?::\d+)?: (?:fatal )?error: `, 'i');
const FORTRAN = new RegExp(String.raw`^${PLACE}[:.]\d+(?:-\d+)?:$`);
const PARSER = new RegExp(String.raw`^(?:Error in parse\(.{0,200}\) ?: *|\s*)${PLACE}:\d+: `);
// From R 4.3 on, a bad escape or pipe has its place at the end.
const PARSER_AT_END =
  /^(?:Error[^:]{0,200}: )?(.{1,1000}) \(((?:[A-Za-z]:)?[^:()]{1,500}):(\d{1,9}):\d+\)$/;
const INCLUDED = new RegExp(
  String.raw`^(?:In file included from |\s+from )?${PLACE}(?::\d+)?[:,](?:\s+required from here)?$`,
);
const REQUESTED = new RegExp(String.raw`^${PLACE}(?::\d+)?: note: .* (?:requested|required) here$`);
const NEXT_MESSAGE = /: (?:fatal error|error|warning): | -c \S/;
const COMPILER_EXCERPT = /^\s*\d*\s*\|/;
const PARSER_EXCERPT = /^(\d+:|\s+\^)/;
const FORTRAN_VERDICT = /^(Fatal Error|Error|Warning):/;
const COMPILE_COMMAND = / -c \S/;
const MOST_DIAGNOSTICS = 100;
const LINES_AHEAD = 8;
const LINES_OF_NOTES = 100;

/** A line of the log that starts with a place. */
interface Located {
  path: string;
  line: number;
  text: string;
  afterPlace: string;
}

function locate(pattern: RegExp, text: string): Located | undefined {
  const match = pattern.exec(text);
  if (!match) return undefined;
  const [matched, path = '', line] = match;
  return { path, line: Number(line), text, afterPlace: text.slice(matched.length) };
}

/** A compiler is given the package's own files by relative paths. */
const isOwn = ({ path }: Located): boolean => !/^(\/|[A-Za-z]:)/.test(path);

function leadingLines(lines: string[], pattern: RegExp): string[] {
  const end = lines.findIndex((line) => !pattern.test(line));
  return end < 0 ? lines : lines.slice(0, end);
}

function diagnosticAt(
  { path, line }: Pick<Located, 'path' | 'line'>,
  title: string,
  message: string[],
): Diagnostic {
  return {
    path: path.trim().replaceAll('\\', '/'),
    line,
    title,
    message: message.join('\n').trim(),
  };
}

/** GCC names our use of a template above the error, and clang in a note below it. */
function requestOf(lines: string[], index: number): Located | undefined {
  const below = lines.slice(index + 1, index + 1 + LINES_OF_NOTES);
  const end = below.findIndex((line) => NEXT_MESSAGE.test(line));
  const notes = end < 0 ? below : below.slice(0, end);
  return notes.flatMap((line) => locate(REQUESTED, line) ?? []).findLast(isOwn);
}

function compilerError(error: Located, following: string[], ownPlace?: Located): Diagnostic {
  const excerpt = leadingLines(following, COMPILER_EXCERPT);
  // An error inside another package's header is put where our code uses it.
  if (ownPlace && !isOwn(error)) {
    return diagnosticAt(ownPlace, 'Compiler error', [error.text, ...excerpt]);
  }
  return diagnosticAt(error, 'Compiler error', [error.afterPlace, ...excerpt]);
}

/** gfortran says only below its excerpt whether it is an error. */
function fortranError(place: Located, following: string[]): Diagnostic | undefined {
  const verdictIndex = following.findIndex((line) => FORTRAN_VERDICT.test(line));
  const verdict = following[verdictIndex];
  if (!verdict?.includes('Error:')) return undefined;
  const excerpt = following.slice(1, verdictIndex);
  return diagnosticAt(place, 'Compiler error', [verdict, ...excerpt]);
}

function syntaxError(error: Located, following: string[]): Diagnostic {
  const excerpt = leadingLines(following, PARSER_EXCERPT);
  return diagnosticAt(error, 'Syntax error', [error.afterPlace, ...excerpt]);
}

function diagnosticOn(lines: string[], index: number, ownPlace?: Located): Diagnostic | undefined {
  const previous = lines[index - 1] ?? '';
  const text = lines[index] ?? '';
  const following = lines.slice(index + 1, index + 1 + LINES_AHEAD);

  const compiler = locate(COMPILER, text);
  if (compiler) return compilerError(compiler, following, requestOf(lines, index) ?? ownPlace);

  const fortran = locate(FORTRAN, text);
  if (fortran) return fortranError(fortran, following);

  const parser = locate(PARSER, text);
  if (parser && (previous + text).includes('Error in parse')) return syntaxError(parser, following);

  const isError = /^Error/.test(text) || /^Error.*: *$/.test(previous);
  const [, message = '', path, line] = (isError ? PARSER_AT_END.exec(text) : null) ?? [];
  if (path === undefined || !isRSource(path)) return undefined;
  return diagnosticAt({ path, line: Number(line) }, 'Syntax error', [message]);
}

/** Paths are as printed: from `src` for a compiler, and in full for R. */
export function installDiagnostics(lines: string[]): Diagnostic[] {
  const found: Diagnostic[] = [];
  // The last line of the package's own that led the compiler into a header.
  let ownPlace: Located | undefined;
  for (const [index, text] of lines.entries()) {
    const diagnostic = diagnosticOn(lines, index, ownPlace);
    if (diagnostic) found.push(diagnostic);
    if (found.length >= MOST_DIAGNOSTICS) break;

    const included = locate(INCLUDED, text);
    if (included && isOwn(included)) ownPlace = included;
    else if (COMPILE_COMMAND.test(text)) ownPlace = undefined;
  }
  return uniqueBy(found, ({ path, line, message }) => `${path}:${line}:${message}`);
}
