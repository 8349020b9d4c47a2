// Errors of R's parser and of compilers, in the output of R CMD INSTALL.
import { uniqueBy } from '../collections.js';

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
const INCLUDED = new RegExp(
  String.raw`^(?:In file included from |\s+from )?${PLACE}(?::\d+)?[:,](?:\s+required from here)?$`,
);
const MOST_DIAGNOSTICS = 100;

/** Paths are as printed: from `src` for a compiler, and in full for R. */
export function installDiagnostics(lines: string[]): Diagnostic[] {
  const found: Diagnostic[] = [];
  let ownPlace: RegExpExecArray | null = null;
  for (let index = 0; index < lines.length && found.length < MOST_DIAGNOSTICS; index++) {
    const text = lines[index] ?? '';
    const next = lines.slice(index + 1, index + 9);
    const add = ([, path = '', line]: RegExpExecArray, title: string, message: string[]): void => {
      found.push({
        path: path.trim().replaceAll('\\', '/'),
        line: Number(line),
        title,
        message: message.join('\n').trim(),
      });
    };
    const leading = (pattern: RegExp): string[] =>
      next.slice(
        0,
        [...next, '\0'].findIndex((line) => !pattern.test(line)),
      );
    const [compiler, fortran, parser, included] = [COMPILER, FORTRAN, PARSER, INCLUDED].map(
      (pattern) => pattern.exec(text),
    );
    const isOwn = (match: RegExpExecArray): boolean => !/^(\/|[A-Za-z]:)/.test(match[1] ?? '');
    if (compiler) {
      // An error inside another package's header is put where our code uses it.
      const inHeader = !isOwn(compiler) && ownPlace;
      add(inHeader || compiler, 'Compiler error', [
        inHeader ? text : text.slice(compiler[0].length),
        ...leading(/^\s*\d*\s*\|/),
      ]);
    } else if (fortran) {
      const verdict = next.findIndex((line) => /^(Fatal Error|Error|Warning):/.test(line));
      if (next[verdict]?.includes('Error:'))
        add(fortran, 'Compiler error', [next[verdict], ...next.slice(1, verdict)]);
    } else if (parser && /Error in parse/.test(`${lines[index - 1] ?? ''}${text}`)) {
      add(parser, 'Syntax error', [text.slice(parser[0].length), ...leading(/^(\d+:|\s+\^)/)]);
    }
    if (included && isOwn(included)) ownPlace = included;
    else if (/ -c \S/.test(text)) ownPlace = null;
  }
  return uniqueBy(found, ({ path, line, message }) => `${path}:${line}:${message}`);
}
