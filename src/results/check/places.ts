// The files and lines that a finding of R CMD check names.
import { onlyOne } from '../../collections.js';
import type { Place } from '../../model.js';
import type { Sources, Span } from '../source-finder.js';

const DIRS = ['', 'man', 'R', 'src', 'vignettes'];
const FILE_AND_LINE = /(?:^|[\s('])((?:[A-Za-z]:)?[^\s:('"]{1,500}\.\w{1,4}):(\d{1,9})\b/;
const IN_FUNCTION =
  /^([^\s:]{1,200})(?: : [^:]{1,200})*: (?:no visible|possible error|local variable|warning in|Error while)/;
const RD_OBJECT = /(?:documentation object|Rd file|file) '([^']{1,200})'/i;
const MOST_ITEMS = 20;

/** A line of a finding, with the indented lines under it. */
export function entriesOf(lines: string[]): string[][] {
  const entries: string[][] = [];
  for (const line of lines.filter((text) => text.trim() !== '')) {
    const last = entries.at(-1);
    if (last && /^\s/.test(line)) last.push(line);
    else entries.push([line]);
  }
  return entries;
}

const quotedIn = (text: string): string[] =>
  [...text.matchAll(/'([^'\s]{1,200})'/g)].map(([, name = '']) => name);

function linesMentioning(name: string, span: Span, sources: Sources): number[] {
  return sources.matching(span, (code) => code.split(/[^\w.]+/).includes(name));
}

function helpPage(name: string, sources: Sources): Span | undefined {
  const declaresName = (page: string): boolean =>
    sources.lines(page).some((line) => line.trim() === `\\name{${name}}`);
  const fileName = name.endsWith('.Rd') ? name : `${name}.Rd`;
  const byFileName = sources.find(fileName, undefined, ['man', '']).file;
  const file = byFileName ?? sources.files('*.Rd', 'man').find(declaresName);
  return file === undefined ? undefined : { file, line: 1, endLine: Infinity };
}

/** As it is written in a help page. */
function lastEchoedStatement(lines: string[]): string | undefined {
  const echoed = lines.findLast((line) => /^> [^#\s]/.test(line));
  return echoed?.slice('> '.length).replaceAll('%', '\\%');
}

/** The example's last statement that R echoed is the one that failed. */
export function examplePlace(lines: string[], sources: Sources): Place | undefined {
  const names = lines.map((line) => /^> ### Name: (.*)/.exec(line)?.[1]);
  const name = names.findLast(Boolean);
  if (name === undefined) return undefined;
  const page = helpPage(name.trim(), sources);
  if (!page) return undefined;

  const [start] = sources.matching(page, (line) => line.includes('\\examples'));
  const statement = lastEchoedStatement(lines);
  if (start === undefined || statement === undefined) return { file: page.file, line: start };
  const line = sources.lineOfCode({ ...page, line: start }, statement);
  return { file: page.file, line: line ?? start };
}

/** The line on which a function first mentions `symbol`, or else the one on which it starts. */
function definitionPlace(name: string, symbol: string | undefined, sources: Sources): Place[] {
  const span = onlyOne(sources.defining(name, 'R'));
  if (!span) return [];
  const mentions = symbol === undefined ? [] : linesMentioning(symbol, span, sources);
  return [{ file: span.file, line: mentions[0] ?? span.line }];
}

/** An annotation needs a file, so a directory is shown on the first file in it. */
function pathPlace(path: string, sources: Sources): Place[] {
  const isPlainPath = /^[\w.][^:*?]*$/.test(path);
  const hasDotSegment = /(^|\/)\.\.?(\/|$)/.test(path);
  if (!isPlainPath || hasDotSegment) return [];
  const file = sources.find(path, undefined).file ?? sources.files('**', path)[0];
  return file === undefined ? [] : [{ file }];
}

function statedPlace(text: string, sources: Sources): Place[] {
  const [, path, line] = FILE_AND_LINE.exec(text) ?? [];
  if (path === undefined) return [];
  const place = sources.find(path, Number(line), DIRS);
  return place.file === undefined ? [] : [place];
}

function placeInPage(page: Span, item: string | undefined, sources: Sources): Place {
  const mentions = item === undefined ? [] : linesMentioning(item, page, sources);
  return { file: page.file, line: onlyOne(mentions) };
}

function pathsIn(item: string): string[] {
  const quoted = quotedIn(item);
  return quoted.length > 0 ? quoted : [item.trim()];
}

export function placesOfEntry(title: string, entry: string[], sources: Sources): Place[] {
  const stated = entry.flatMap((line) => statedPlace(line, sources));
  if (stated.length > 0) return stated;

  const text = entry.map((line) => line.trim()).join(' ');
  const functionName = IN_FUNCTION.exec(text)?.[1];
  if (functionName !== undefined)
    return definitionPlace(functionName, quotedIn(text).at(-1), sources);

  const [head = '', ...items] = entry;
  const quotedItems = quotedIn(items.join(' '));
  const pageName = RD_OBJECT.exec(head)?.[1];
  const page = pageName === undefined ? undefined : helpPage(pageName, sources);
  if (page) return [placeInPage(page, quotedItems[0], sources)];

  if (head.startsWith('Undocumented code objects')) {
    const names = quotedItems.slice(0, MOST_ITEMS);
    return names.flatMap((name) => definitionPlace(name, undefined, sources));
  }

  if (/files?\b|director/.test(title)) {
    const paths = items.slice(0, MOST_ITEMS).flatMap(pathsIn);
    return paths.flatMap((path) => pathPlace(path, sources));
  }

  const file = /^File '([^']+)'/.exec(head)?.[1] ?? /DESCRIPTION|NAMESPACE/.exec(title)?.[0];
  return file === undefined ? [] : pathPlace(file, sources);
}
