// What the user is told about files that R CMD build leaves out.
import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { globSync } from 'tinyglobby';
import { groupBy, unique } from '../collections.js';
import type { LeftOut } from '../plan/inspection.js';
import { isWithin } from '../repository-paths.js';
import { isDirectory } from '../system/directories.js';
import { quote, someOf } from '../text/words.js';
import { isNotOfPackage } from './copy.js';

const CODE = /^(R|src)(\/|$)/;
const REACHES_TESTS = /^(inst|data|exec|tests)(\/|$)/;
const TEST_FILE = /^(test|runit).*\.([rR]|md)$/;
const STRING = /"([^"\n]*)"|'([^'\n]*)'/g;

interface TestText {
  file: string;
  words: Set<string>;
  /** The parts of its strings, split as paths. */
  names: Set<string>;
}

/** This is not installed. Anything else that is left out still is, and its tests still run. */
export const codeLeftOut = (leftOut: LeftOut[]): LeftOut[] =>
  leftOut.filter(({ path }) => CODE.test(path) && !isNotOfPackage(path));

function codeNotes(leftOut: LeftOut[], prefix: string): string[] {
  const visible = codeLeftOut(leftOut).filter(({ path }) => !path.includes('/.'));
  return [...groupBy(visible, ({ pattern }) => pattern)].map(([pattern, matched]) => {
    const files = someOf(matched.map(({ path }) => quote(prefix + path)));
    if (pattern === undefined) {
      return `R CMD build leaves out ${files} because of its name, so it was not installed.`;
    }
    return (
      `The line ${quote(pattern)} of \`.Rbuildignore\` leaves out ${files}, ` +
      'so the package was installed and measured without that, as R CMD check installs it.'
    );
  });
}

function readTest(root: string, file: string): TestText {
  const code = readFileSync(join(root, file), 'utf8').replace(/^[ \t]*#.*/gm, '');
  const strings = [...code.matchAll(STRING)].map(([, double, single]) => double ?? single ?? '');
  const names = new Set(strings.flatMap((text) => text.split('/')));
  return { file, words: new Set(code.match(/[\w.]+/g)), names };
}

function isNamedIn({ words, names }: TestText, path: string): boolean {
  // A data set is named without its file's ending.
  if (path.startsWith('data/')) return words.has(posix.parse(path).name);
  const isReached = REACHES_TESTS.test(path) || names.has('..');
  return isReached && names.has(posix.basename(path));
}

function withContents(root: string, path: string): string[] {
  if (!REACHES_TESTS.test(path) || !isDirectory(join(root, path))) return [path];
  const files = globSync('**', { cwd: join(root, path), followSymbolicLinks: false });
  return [...files.sort().map((file) => `${path}/${file}`), path];
}

function namedFileNotes(
  root: string,
  prefix: string,
  leftOut: LeftOut[],
  code: string[],
): string[] {
  const isLeftOut = (file: string): boolean => leftOut.some(({ path }) => isWithin(file, path));
  const kept = code.filter((file) => !CODE.test(file) && !isLeftOut(file));
  const others = leftOut.filter(({ path }) => !CODE.test(path));
  const tests = others.length > 0 ? kept.map((file) => readTest(root, file)) : [];
  return others.flatMap(({ path }) => {
    const contents = withContents(root, path);
    // A runner script may name a directory of tests that is kept from CRAN on purpose.
    if (contents.some((file) => TEST_FILE.test(posix.basename(file)))) return [];
    for (const file of contents) {
      const test = tests.find((text) => isNamedIn(text, file));
      if (!test) continue;
      return (
        `${quote(prefix + test.file)} names ${quote(prefix + file)}, which \`.Rbuildignore\` ` +
        'leaves out. The tests had it here, but R CMD check will not have it.'
      );
    }
    return [];
  });
}

/** `code` are the package's R files and its tests'. */
export function leftOutNotes(
  { root, prefix }: { root: string; prefix: string },
  leftOut: LeftOut[],
  code: string[],
): string[] {
  return [...codeNotes(leftOut, prefix), ...namedFileNotes(root, prefix, leftOut, code)];
}

/** `failing` are the files in which tests failed, from the repository's root. */
export function unbuiltFailureNotes(
  prefix: string,
  leftOut: LeftOut[],
  failing: string[],
): string[] {
  const files = unique(failing).filter((file) =>
    leftOut.some(({ path }) => isWithin(file, prefix + path)),
  );
  if (files.length === 0) return [];
  return [
    `\`.Rbuildignore\` keeps ${someOf(files.map(quote))} from R CMD check, but not from ` +
      'this run. To leave a test out here too, have it skip itself.',
  ];
}
