// The files and lines that a finding of R CMD check names.
import type { Place } from '../model.js';
import type { Sources, Span } from './source-finder.js';

const DIRS = ['', 'man', 'R', 'src', 'vignettes'];
const FILE_AND_LINE = /(?:^|[\s('])((?:[A-Za-z]:)?[^\s:('"]{1,500}\.\w{1,4}):(\d{1,9})\b/;
const IN_FUNCTION =
  /^([^\s:]{1,200})(?: : [^:]{1,200})*: (?:no visible|possible error|local variable|warning in|Error while)/;
const RD_OBJECT = /(?:documentation object|Rd file|file) '([^']{1,200})'/i;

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

const mentions =
  (name: string) =>
  (code: string): boolean =>
    code.split(/[^\w.]+/).includes(name);

function helpPage(name: string, sources: Sources): Span | undefined {
  const file =
    sources.find(name.replace(/(\.Rd)?$/, '.Rd'), undefined, ['man', '']).file ??
    sources
      .files('*.Rd', 'man')
      .find((page) => sources.lines(page).some((line) => line.trim() === `\\name{${name}}`));
  return file === undefined ? undefined : { file, line: 1, endLine: Infinity };
}

/** The example's last statement that R echoed is the one that failed. */
export function examplePlace(lines: string[], sources: Sources): Place | undefined {
  const name = lines.map((line) => /^> ### Name: (.*)/.exec(line)?.[1]).findLast(Boolean);
  const page = name === undefined ? undefined : helpPage(name.trim(), sources);
  if (!page) return undefined;
  const start = sources.matching(page, (line) => line.includes('\\examples'))[0];
  const statement = lines
    .findLast((line) => /^> [^#\s]/.test(line))
    ?.slice(2)
    .replaceAll('%', '\\%');
  return {
    file: page.file,
    line:
      (statement && start ? sources.lineOfCode({ ...page, line: start }, statement) : undefined) ??
      start,
  };
}

function definitionPlace(name: string, symbol: string | undefined, sources: Sources): Place[] {
  const [span, other] = sources.defining(name, 'R');
  if (!span || other) return [];
  return [
    {
      file: span.file,
      line:
        (symbol === undefined ? undefined : sources.matching(span, mentions(symbol))[0]) ??
        span.line,
    },
  ];
}

/** An annotation needs a file, so a directory is shown on the first file in it. */
function pathPlace(path: string, sources: Sources): Place[] {
  if (!/^[\w.][^:*?]*$/.test(path) || /(^|\/)\.\.?(\/|$)/.test(path)) return [];
  const file = sources.find(path, undefined).file ?? sources.files('**', path)[0];
  return file === undefined ? [] : [{ file }];
}

export function placesOfEntry(title: string, entry: string[], sources: Sources): Place[] {
  const [head = '', ...items] = entry;
  const text = entry.map((line) => line.trim()).join(' ');
  const exact = entry
    .flatMap((line) => {
      const [, path, number] = FILE_AND_LINE.exec(line) ?? [];
      return path === undefined ? [] : sources.find(path, Number(number), DIRS);
    })
    .filter(({ file }) => file !== undefined);
  const inFunction = IN_FUNCTION.exec(text)?.[1];
  const object = RD_OBJECT.exec(head)?.[1];
  const page = object === undefined ? undefined : helpPage(object, sources);
  if (inFunction !== undefined)
    return exact.length > 0 ? exact : definitionPlace(inFunction, quotedIn(text).at(-1), sources);
  if (exact.length > 0) return exact;
  if (page) {
    const [item] = quotedIn(items.join(' '));
    const [line, other] = item === undefined ? [] : sources.matching(page, mentions(item));
    return [{ file: page.file, line: other === undefined ? line : undefined }];
  }
  if (head.startsWith('Undocumented code objects'))
    return quotedIn(items.join(' '))
      .slice(0, 20)
      .flatMap((name) => definitionPlace(name, undefined, sources));
  if (/files?\b|director/.test(title))
    return items
      .slice(0, 20)
      .flatMap((item) => (quotedIn(item).length > 0 ? quotedIn(item) : [item.trim()]))
      .flatMap((path) => pathPlace(path, sources));
  const file = /^File '([^']+)'/.exec(head)?.[1] ?? /DESCRIPTION|NAMESPACE/.exec(title)?.[0];
  return file === undefined ? [] : pathPlace(file, sources);
}
