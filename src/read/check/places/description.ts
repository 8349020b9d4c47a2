// Lines of DESCRIPTION and NAMESPACE.
import type { Place } from '../../../shared/model.js';
import { type Sources, type Span, wholeFile } from '../../source-finder.js';

const FILE = 'DESCRIPTION';
const DEPENDENCY_FIELDS = ['Depends', 'Imports', 'Suggests', 'Enhances', 'LinkingTo'];
const MISSING_PACKAGE = /(?:no package called|ERROR: dependenc(?:y|ies)) '([^']{1,200})'/;
const BAD_DIRECTIVE = /object '([^']{1,200})' is not exported|undefined exports: ([^\s,]{1,200})/;
const REPLACED_IMPORT = /previous import '[^']{1,400}' by '([\w.]{1,200})::([^']{1,200})'/;
/** The field that a finding is about, by its words. The first that fits counts. */
const FIELD_OF: [RegExp, string][] = [
  [/\bTitle field/, 'Title'],
  [/\bDescription field/, 'Description'],
  [/^No Authors@R field/, 'Author'],
  [/Authors@R/, 'Authors@R'],
  [/\bAuthor field/, 'Author'],
  [/maintainer/i, 'Maintainer'],
  [/licen[cs]e/i, 'License'],
  [/BugReports/, 'BugReports'],
  [/LazyDataCompression' is|field 'LazyDataCompression/, 'LazyDataCompression'],
  [/LazyData/, 'LazyData'],
  [/NeedsCompilation/, 'NeedsCompilation'],
  [/VignetteBuilder/, 'VignetteBuilder'],
  [/Additional.repositories/, 'Additional_repositories'],
  [/SystemRequirements|C\+\+ ?\d\d/, 'SystemRequirements'],
  [/LinkingTo/, 'LinkingTo'],
  [/Dependence on R version|^Depends: includes/, 'Depends'],
  [/^Imports includes/, 'Imports'],
  [/\bDate field/, 'Date'],
  [/Priority field/, 'Priority'],
  [/^Encoding |Unknown encoding/, 'Encoding'],
  [/^Version |package version/, 'Version'],
  [/package name/i, 'Package'],
];

function fieldSpan(name: string, sources: Sources): Span | undefined {
  const lines = sources.lines(FILE);
  const start = lines.findIndex((line) => line.startsWith(`${name}:`));
  if (start < 0) return undefined;
  const next = lines.findIndex((line, index) => index > start && /^[^\s#]/.test(line));
  return { file: FILE, line: start + 1, endLine: next < 0 ? lines.length : next };
}

/** Where a package is declared. A field that `says` names comes before the others. */
export function dependencyPlace(name: string, says: string, sources: Sources): Place | undefined {
  const named = [...DEPENDENCY_FIELDS, 'VignetteBuilder'].filter((field) => says.includes(field));
  const fields = named.length === 1 ? [...named, ...DEPENDENCY_FIELDS] : DEPENDENCY_FIELDS;
  const spans = fields.flatMap((field) => fieldSpan(field, sources) ?? []);
  const [line] = spans.flatMap((span) => sources.mentioning(span, name));
  return line === undefined ? undefined : { file: FILE, line };
}

/** `name` is a field, if R lists fields. */
export function fieldPlace(says: string, name: string | undefined, sources: Sources): Place {
  const position = /^\S+ \((\d{1,9}):\d/.exec(name ?? '')?.[1];
  if (position !== undefined) return sources.find(FILE, Number(position));
  const listed = name === undefined ? undefined : fieldSpan(name.split(':')[0] ?? '', sources);
  const field = FIELD_OF.find(([pattern]) => pattern.test(says))?.[1];
  const span = listed ?? (field === undefined ? undefined : fieldSpan(field, sources));
  return sources.find(FILE, span?.line);
}

export const isAboutField = (says: string): boolean =>
  says.includes(FILE) || FIELD_OF.some(([pattern]) => pattern.test(says));

/** The first directive that has the name. */
export function namespacePlace(name: string | undefined, sources: Sources): Place {
  const lines = name === undefined ? [] : sources.mentioning(wholeFile('NAMESPACE'), name);
  return sources.find('NAMESPACE', lines[0]);
}

/** The later of two imports of one name, which may be the import of a whole package. */
function importPlace(from: string, name: string, sources: Sources): Place {
  const whole = wholeFile('NAMESPACE');
  const starts = sources.matching(whole, (code) => /^\s*[\w.]+\s*\(/.test(code));
  const directives = starts.map((line, index) => {
    return { ...whole, line, endLine: (starts[index + 1] ?? Infinity) - 1 };
  });
  const ofPackage = directives.filter((span) => sources.mentioning(span, from).length > 0);
  const byName = ofPackage.flatMap((span) => sources.mentioning(span, name));
  const ofAll = ofPackage
    .filter(({ line }) => /^\s*import\s*\(/.test(sources.lines(whole.file)[line - 1] ?? ''))
    .flatMap((span) => sources.mentioning(span, from));
  return sources.find(whole.file, byName[0] ?? ofAll[0]);
}

/** For a package that does not install or load because of its DESCRIPTION or NAMESPACE. */
export function installPlace(text: string, sources: Sources): Place | undefined {
  const [, invalid] = text.split('Invalid DESCRIPTION file');
  if (invalid !== undefined) return fieldPlace(invalid, undefined, sources);
  const missing = MISSING_PACKAGE.exec(text)?.[1];
  if (missing !== undefined) return dependencyPlace(missing, '', sources);
  const name = BAD_DIRECTIVE.exec(text)?.slice(1).find(Boolean);
  if (name !== undefined) return namespacePlace(name, sources);
  const [, from, replaced = ''] = REPLACED_IMPORT.exec(text) ?? [];
  return from === undefined ? undefined : importPlace(from, replaced, sources);
}
