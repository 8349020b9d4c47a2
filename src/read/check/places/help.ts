// Lines of help pages.
import { groupBy, onlyOne } from '../../../shared/collections.js';
import type { Place } from '../../../shared/model.js';
import { type Sources, type Span, wholeFile } from '../../source-finder.js';
import { type Finding, quotedIn } from '../findings.js';

export const HELP_FILES = 'man/**/*.{Rd,rd}';
const SECTION = /^\\(?:arguments|description|details|examples|format|references|usage|value)\b/;

function pagesByName(sources: Sources): Map<string | undefined, string[]> {
  const nameOf = (file: string): string | undefined =>
    sources.lines(file).flatMap((line) => /^\s*\\name\{(.*)\}/.exec(line)?.[1] ?? [])[0];
  return sources.once('help', () => groupBy(sources.files(HELP_FILES), nameOf));
}

/** R names a page by its file, or by its `\name`. */
export function helpPage(name: string, sources: Sources): string | undefined {
  const find = (file: string): string | undefined =>
    sources.find(file, undefined, ['man', '']).file;
  if (/\.Rd$/i.test(name)) return find(name);
  const named = pagesByName(sources).get(name.replaceAll('%', '\\%')) ?? [];
  return onlyOne(named) ?? find(`${name}.Rd`);
}

function sectionOf(file: string, name: string, sources: Sources): Span | undefined {
  const page = wholeFile(file);
  const [line] = sources.matching(page, (text) => text.trimStart().startsWith(`\\${name}`));
  if (line === undefined) return undefined;
  const [next] = sources.matching({ ...page, line: line + 1 }, (text) => SECTION.test(text));
  return { file, line, endLine: next === undefined ? Infinity : next - 1 };
}

/** The example's last statement that R echoed is the one that failed. */
export function examplePlace(lines: string[], sources: Sources): Place | undefined {
  const names = lines.map((line) => /^> ### Name: (.*)/.exec(line)?.[1]);
  const name = names.findLast(Boolean);
  const file = name === undefined ? undefined : helpPage(name.trim(), sources);
  if (file === undefined) return undefined;

  const examples = sectionOf(file, 'examples', sources);
  const echoed = lines.findLast((line) => /^> [^#\s]/.test(line));
  if (!examples || echoed === undefined) return { file, line: examples?.line };
  const statement = echoed.slice('> '.length).replaceAll('%', '\\%');
  return { file, line: sources.lineOfCode(examples, statement) ?? examples.line };
}

export function examplesOf(name: string, sources: Sources): Place | undefined {
  const file = helpPage(name, sources);
  return file === undefined
    ? undefined
    : { file, line: sectionOf(file, 'examples', sources)?.line };
}

/** The line of `\alias{…}` or `\name{…}` that another page has too. */
export function duplicatePlace({ says, name = '' }: Finding, sources: Sources): Place | undefined {
  const [, tag, value] = /duplicated (name|alias) '(.*)':$/.exec(says) ?? [];
  const file = tag === undefined ? undefined : helpPage(name, sources);
  if (file === undefined) return undefined;
  const hasTag = (text: string): boolean => text.includes(`\\${tag}{${value}}`);
  return { file, line: sources.matching(wholeFile(file), hasTag)[0] };
}

function argumentLine(file: string, name: string, sources: Sources): number | undefined {
  const section = sectionOf(file, 'arguments', sources);
  const describes = (text: string): boolean => {
    const names = /\\item\{([^}]{0,500})\}/.exec(text)?.[1] ?? '';
    return names.split(',').some((each) => each.trim().replace('\\dots', '...') === name);
  };
  return section && sources.matching(section, describes)[0];
}

function usageLine(file: string, name: string, sources: Sources): number | undefined {
  const section = sectionOf(file, 'usage', sources);
  return section && (sources.mentioning(section, name)[0] ?? section.line);
}

/** R prints a link to another package as "[package]topic", or as "[package]{topic}". */
function linkLine(file: string, link: string, sources: Sources): number | undefined {
  const topic = link.replace(/^\[[^\]]*\]\{?|\}$/g, '').replaceAll('%', '\\%');
  const lineWith = (...forms: string[]): number | undefined =>
    sources.matching(
      wholeFile(file),
      (text) => /\\link/.test(text) && forms.some((form) => text.includes(form)),
    )[0];
  const anchor = /^\[[^\]]*\]/.exec(link)?.[0];
  const exact = anchor ? [`${anchor}{${topic}}`] : [`\\link{${topic}}`, `\\link[=${topic}]`];
  return (
    lineWith(...exact) ?? lineWith(`{${topic}}`, `:${topic}]`, `{${topic.replace(/-class$/, '')}}`)
  );
}

/** Of a link that lacks its package, or of the first link to a package that R does not find. */
export function linkPlace({ says, name }: Finding, sources: Sources): Place | undefined {
  if (says.includes('package anchors')) {
    const [, page = '', link = ''] = /^(\S+): (.*)/.exec(name ?? '') ?? [];
    const file = helpPage(page, sources);
    return file === undefined ? undefined : { file, line: linkLine(file, link, sources) };
  }
  const linked = name ?? quotedIn(says)[0];
  if (linked === undefined || !says.includes('Rd xrefs')) return undefined;
  const links = ({ file, line }: Span): boolean => {
    const text = sources.lines(file)[line - 1] ?? '';
    return text.includes(`\\link[${linked}]`) || text.includes(`\\link[${linked}:`);
  };
  const use = sources.placesOfWord(linked, HELP_FILES).find(links);
  return use && { file: use.file, line: use.line };
}

function lineInPage(file: string, { says, name }: Finding, sources: Sources): number | undefined {
  const page = wholeFile(file);
  if (name === undefined) return undefined;
  if (says.startsWith('Codoc')) return usageLine(file, name.split(' ')[0] ?? '', sources);
  if (/^(?:Data|S4 class) codoc/.test(says)) return sectionOf(file, 'format', sources)?.line;
  if (says.startsWith('Auto-generated')) {
    const section = /\\(\w+)/.exec(`${says} ${name}`)?.[1];
    return section === undefined ? undefined : sectionOf(file, section, sources)?.line;
  }
  if (/link/.test(says)) return linkLine(file, name, sources);
  if (/^(?:Documented arguments|Duplicated|Argument items)/.test(says)) {
    return argumentLine(file, name, sources);
  }
  if (says.includes('wider than') || /^(?:Bad|Assignments)/.test(says)) {
    return sources.lineOfCode(page, name.replace(' ... [TRUNCATED]', '').replaceAll('%', '\\%'));
  }
  if (/usage|^Undocumented arguments|^S3 methods/.test(says)) return usageLine(file, name, sources);
  return onlyOne(sources.mentioning(page, name));
}

/** For a finding whose heading names a page. */
export function placeInHelp(finding: Finding, sources: Sources): Place | undefined {
  const name = /(?:documentation object|Rd (?:file|object)) '([^']{1,200})'/.exec(
    finding.says,
  )?.[1];
  const file = name === undefined ? undefined : helpPage(name, sources);
  return file === undefined ? undefined : { file, line: lineInPage(file, finding, sources) };
}

/** R numbers the lines of all the examples together, and quotes the last up to the error. */
export function unparsedPlaces({ says, lines }: Finding, sources: Sources): Place[] {
  if (!says.includes('parse error in file')) return [];
  const quoted = lines.flatMap((line) => /^\d+: (.*)/.exec(line)?.[1] ?? []).at(-1) ?? '';
  return sources.files(HELP_FILES).flatMap((file) => {
    const examples = sectionOf(file, 'examples', sources);
    const line = examples && sources.lineOfCode(examples, quoted);
    return line === undefined ? [] : [{ file, line }];
  });
}
