// Files that a finding names, and lines of compiled code and of Makevars.
import { posix } from 'node:path';
import { onlyOne } from '../../../shared/collections.js';
import type { Place } from '../../../shared/model.js';
import { type Sources, wholeFile } from '../../source-finder.js';
import { type Finding, quotedIn } from '../findings.js';

const DIRS = ['', 'man', 'R', 'src', 'vignettes'];
const FILE_AND_LINE = /(?:^|[\s('])((?:[A-Za-z]:)?[^\s:('"]{1,500}\.\w{1,4}):(\d{1,9})\b/g;
const COMPILED_FILES = 'src/**/*.{c,cc,cpp,h,hpp,f,f90,f95}';
const MAKEFILES = 'src/Make{vars,file}*';
const GNU_EXTENSION = /[+:]=|\$\((?:shell|wildcard)|^\s*ifn?(?:eq|def)\b|^\.NOTPARALLEL/;
/** Where the files are that R names without a directory. */
const DIR_OF_CHECK: [RegExp, string][] = [
  [/vignette/, 'vignettes'],
  [/inst\/doc/, 'inst/doc'],
  [/^checking (?:R|code) files/, 'R'],
  [/\bdata\b/, 'data'],
  [/index information/, 'demo'],
];

/** R may start a path with the package's name, or with a dot. */
function inPackage(path: string, sources: Sources): string {
  const [first, ...rest] = path.split('/');
  return rest.length > 0 && (first === '.' || first === sources.name) ? rest.join('/') : path;
}

export function statedPlace(text: string, sources: Sources): Place | undefined {
  const places = [...text.matchAll(FILE_AND_LINE)].map(([, path = '', line]) =>
    sources.find(inPackage(path, sources), Number(line), DIRS),
  );
  return places.find(({ file }) => file !== undefined);
}

/** An annotation needs a file, so a directory is shown on the first file in it. */
export function fileAt(printed: string, sources: Sources, dirs = ['']): string | undefined {
  const path = inPackage(printed, sources);
  const isPlainPath = /^[^/\\:*?][^\\:*?]*$/.test(path);
  // These are git's and the check's own, and no part of the repository.
  const isForeign = /(?:^|\/)(?:\.\.?|\.git|[^/]*\.Rcheck)(?:\/|$)/.test(path);
  if (!isPlainPath || isForeign) return undefined;
  return sources.find(path, undefined, dirs).file ?? sources.files('**', path)[0];
}

function lineOfFault(file: string, says: string, sources: Sources): number | undefined {
  let test: (code: string) => boolean = () => false;
  if (says.includes('non-ASCII')) test = (code) => /[^ -~\t]/.test(code.split('#')[0] ?? '');
  if (says.includes('GNU extensions')) test = (code) => GNU_EXTENSION.test(code);
  if (says.includes('pragma')) return pragmaLine(file, sources);
  return sources.matching(wholeFile(file), test)[0];
}

function pragmaLine(file: string, sources: Sources): number | undefined {
  const index = sources.lines(file).findIndex((code) => /^\s*#\s*pragma .*ignored/.test(code));
  return index < 0 ? undefined : index + 1;
}

/** The file that is listed, or else one that the sentence names. */
export function namedFile(title: string, finding: Finding, sources: Sources): Place | undefined {
  const { says, name } = finding;
  const parent = /^Subdirectory '([^']+)'/.exec(says)?.[1];
  const usual = DIR_OF_CHECK.filter(([pattern]) => pattern.test(title)).map(([, dir]) => dir);
  if (title.startsWith('checking tests')) usual.push(sources.testDir);
  const dirs = parent === undefined ? [...usual, ''] : [inPackage(parent, sources), ''];
  const inSentence = /^Files? ([^\s']+) /.exec(says)?.[1] ?? quotedIn(says)[0];
  const path = name ?? inSentence;
  if (path === undefined) return undefined;
  const file = fileAt(path, sources, dirs);
  // A sentence such as "Directory 'inst/doc' is empty" is about no file in that directory.
  if (file === undefined || (name === undefined && !file.endsWith(posix.basename(path)))) {
    return undefined;
  }
  return { file, line: lineOfFault(file, says, sources) };
}

/** R names the object file that has a forbidden symbol, and the call that may have led to it. */
export function symbolPlaces({ says, name = '' }: Finding, sources: Sources): Place[] {
  if (/non-API|may be removed soon/.test(says)) {
    const [use] = sources.placesOfWord(name || (quotedIn(says)[0] ?? ''), COMPILED_FILES);
    return use ? [{ file: use.file, line: use.line }] : [];
  }
  const [found = '', objects = ''] = name.split(/ Objects?: /);
  const stems = quotedIn(objects).map((object) => `src/${object.replace(/o$/, '')}`);
  const calls = quotedIn(found).map((call) => call.replace('std::', ''));
  const isOfObject = (file: string): boolean =>
    !/\.h(?:pp)?$/.test(file) && stems.includes(file.replace(/\w+$/, ''));
  const files = sources.files(COMPILED_FILES).filter(isOfObject);
  return files.map((file) => {
    const uses = calls.flatMap((call) => sources.placesOfWord(call, COMPILED_FILES));
    return { file, line: uses.find((use) => use.file === file)?.line };
  });
}

/** The line with the flag or the variable that R names. */
export function makefilePlace({ says, name }: Finding, sources: Sources): Place | undefined {
  const files = sources.files(MAKEFILES);
  const named = files.filter((file) => says.includes(`${file}'`) || says.includes(`${file}:`));
  const wanted = name ?? /\b(?:SHLIB|PKG|LAPACK|BLAS)_\w+/.exec(says)?.[0];
  const candidates = named.length > 0 ? named : files;
  const uses = candidates.flatMap((file) => {
    const has = (code: string): boolean => wanted !== undefined && code.includes(wanted);
    return sources.matching(wholeFile(file), has).map((line) => ({ file, line }));
  });
  const file = onlyOne(named);
  return uses[0] ?? (file === undefined ? undefined : { file });
}

/** An address that does not answer, in each file that R found it in. */
export function addressPlaces({ name = '' }: Finding, sources: Sources): Place[] {
  const address = /^(?:URL|URI|DOI): (\S+)/.exec(name)?.[1];
  if (address === undefined) return [];
  const [from = ''] = (name.split(' From: ')[1] ?? '').split(/ (?:Status|Message): /);
  return from.split(' ').flatMap((path) => {
    // R reads a vignette's addresses from its output.
    const source = path.replace(/^inst\/doc\/(.*)\.html$/, 'vignettes/$1.Rmd');
    const { file } = sources.find(source, undefined);
    if (file === undefined) return [];
    const index = sources.lines(file).findIndex((text) => text.includes(address));
    return [{ file, line: index < 0 ? undefined : index + 1 }];
  });
}
