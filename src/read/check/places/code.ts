// Definitions and calls in the package's R code.
import { onlyOne } from '../../../shared/collections.js';
import type { Place } from '../../../shared/model.js';
import { type Sources, type Span, squeezed, wholeFile } from '../../source-finder.js';

const R_FILES = 'R/**/*.{R,r,S,s,q}';
const STRING_OR_COMMENT = /"(?:[^"\\]|\\.){0,500}"|'(?:[^'\\]|\\.){0,500}'|#.*/g;
const STRING = /["']([^"']{1,200})["']/g;
const S4_CALL = /\bset(?:Generic|GroupGeneric|Class|ClassUnion|RefClass|Method|ReplaceMethod)\(/;
const MOST_HEADER_LINES = 8;
const MOST_CANDIDATES = 200;

const escaped = (name: string): string => name.replace(/[^\w]/g, '\\$&');

const placeOf = (span: Span | undefined): Place | undefined =>
  span && { file: span.file, line: span.line };

interface S4Call extends Span {
  call: string;
  /** Its strings up to the function: the name, and then the classes of a signature. */
  strings: string[];
}

function s4CallsIn(file: string, sources: Sources): S4Call[] {
  const lines = sources.lines(file);
  const starts = sources.matching(wholeFile(file), (code) => S4_CALL.test(code));
  return starts.map((line, index) => {
    const endLine = (starts[index + 1] ?? lines.length + 1) - 1;
    const text = lines.slice(line - 1, Math.min(endLine, line + MOST_HEADER_LINES)).join(' ');
    const [header = ''] = text.slice(text.search(S4_CALL)).split(/\bfunction\b|\\\(/);
    const strings = [...header.matchAll(STRING)].map(([, string = '']) => string);
    const call = header.slice(0, header.indexOf('('));
    if (call === 'setReplaceMethod') strings[0] = `${strings[0]}<-`;
    return { file, line, endLine, call, strings };
  });
}

function s4Calls(kind: RegExp, name: string, sources: Sources): S4Call[] {
  const all = sources.once('S4', () =>
    sources.files(R_FILES).flatMap((file) => s4CallsIn(file, sources)),
  );
  return all.filter(({ call, strings }) => strings[0] === name && kind.test(call));
}

/** R fills a signature up with ANY. */
function methodSpan(generic: string, signature: string, sources: Sources): Span | undefined {
  const key = (classes: string[]): string => classes.filter((name) => name !== 'ANY').join();
  const wanted = key(signature.split(','));
  const methods = s4Calls(/Method/, generic, sources);
  const exact = methods.filter(({ strings }) => key(strings.slice(1)) === wanted);
  // A method that is defined elsewhere is followed by the strings of other code.
  const starting = methods.filter(({ strings }) => key(strings.slice(1)).startsWith(`${wanted},`));
  return onlyOne(exact.length > 0 ? exact : starting);
}

export function methodPlace(text: string, sources: Sources): Place | undefined {
  const [, generic, signature = ''] = /^generic '([^']+)' and siglist '([^']*)'/.exec(text) ?? [];
  return generic === undefined ? undefined : placeOf(methodSpan(generic, signature, sources));
}

export const classPlace = (name: string, sources: Sources): Place | undefined =>
  placeOf(onlyOne(s4Calls(/Class/, name, sources)));

/** R names a method as "generic,class". */
function definitionSpan(name: string, sources: Sources): Span | undefined {
  const [generic = '', ...classes] = name.split(',');
  if (classes.length > 0) return methodSpan(generic, classes.join(), sources);
  return onlyOne(sources.defining(name, 'R')) ?? onlyOne(s4Calls(/Generic/, name, sources));
}

/** Of a function, a generic or any other object. */
export function definitionPlace(name: string, sources: Sources): Place | undefined {
  const span = definitionSpan(name, sources);
  if (span) return placeOf(span);
  const assigns = new RegExp(`^${escaped(name)} *(?:<-|=)`);
  return onlyOne(linesWith(name, R_FILES, assigns, sources));
}

/** Not as a column after `$`, an argument's name or another package's function. */
function usePattern(symbol: string, isCall: boolean): RegExp {
  if (!/^[\w.]+$/.test(symbol)) return new RegExp(escaped(symbol));
  const after = isCall ? '`? *\\(' : '(?![\\w.]| *=[^=]|\\(|::)';
  return new RegExp(`(?<![\\w.$@]|::)${escaped(symbol)}${after}`);
}

/** The line on which a function first uses `symbol`, or else the one on which it starts. */
export function usePlace(
  owner: string,
  { symbol, isCall }: { symbol?: string; isCall: boolean },
  sources: Sources,
): Place | undefined {
  const span = definitionSpan(owner, sources);
  if (!span || symbol === undefined) return placeOf(span);
  const pattern = usePattern(symbol, isCall);
  const uses = sources.matching(span, (code) => pattern.test(code.replace(STRING_OR_COMMENT, '')));
  return { file: span.file, line: uses[0] ?? span.line };
}

/** The lines that have the word, and fit the pattern. */
function linesWith(word: string, files: string, pattern: RegExp, sources: Sources): Place[] {
  return sources
    .placesOfWord(word, files)
    .slice(0, MOST_CANDIDATES)
    .filter(({ file, line }) => pattern.test(sources.lines(file)[line - 1] ?? ''))
    .map(({ file, line }) => ({ file, line }));
}

/** The first use, of the kind that R `says`, of a package or an object like `stats:::Pillai`. */
export function packageUsePlace(
  name: string,
  says: string,
  sources: Sources,
  files = R_FILES,
): Place | undefined {
  const word = name.split(':').at(-1) ?? name;
  const own = escaped(name);
  let pattern = `(?<![\\w.])${own}::`;
  if (name.includes('::')) pattern = `${own}(?![\\w.])`;
  else if (says.includes("'library'")) pattern = `(?:library|require)\\( *["']?${own}(?![\\w.])`;
  else if (says.includes('Namespace')) pattern = `Namespace\\( *["']${own}["']`;
  else if (says.includes('foreign function')) pattern = `PACKAGE *= *["']${own}["']`;
  else if (says.includes('data(')) pattern = `package *= *["']${own}["']`;
  else if (says.includes("package's namespace")) pattern = `:::${own}(?![\\w.])`;
  return linesWith(word, files, new RegExp(pattern), sources)[0];
}

/** A call that R quotes, in the one file or else in any. R may have cut its arguments short. */
export function callPlace(
  code: string,
  file: string | undefined,
  sources: Sources,
): Place | undefined {
  const [start = ''] = code.split(/,? ?\.\.\./);
  if (file !== undefined) return { file, line: sources.lineOfCode(wholeFile(file), start) };
  const word = /\(["']?([\w.]+)/.exec(start)?.[1] ?? '';
  const hasCall = ({ file: other, line }: Span): boolean =>
    squeezed(sources.lines(other)[line - 1] ?? '').includes(squeezed(start));
  return placeOf(onlyOne(sources.placesOfWord(word, R_FILES).filter(hasCall)));
}

/** A data set's file, which is named after it unless it holds several. */
export function dataPlace(name: string, sources: Sources): Place | undefined {
  const files = sources.files('*', 'data').filter((file) => file.startsWith(`data/${name}.`));
  const file = onlyOne(files);
  return file === undefined ? undefined : { file };
}
