// Finds, in the package, the files and lines that a log speaks of.
import { lstatSync, readFileSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { globSync } from 'tinyglobby';
import { groupBy, keyOf, onlyOne, unique } from '../shared/collections.js';
import { Places } from '../shared/messages/place-checker.js';
import type { Place } from '../shared/model.js';
import { isWithin } from '../shared/repository-paths.js';
import { decodedLines, NEWLINE, RETURN } from './log-lines.js';

const LARGEST_SOURCE = 8 * 1024 * 1024;
const DEFINITION = /^\s*[`"']?([^\s`"'(]{1,200})[`"']?\s*(?:<-|=)\s*(?:function\b|\\\(|$)/;
const IN_CHECK_COPY = /\.Rcheck\/(?:00_pkg_src\/[^/]+\/(.*)|tests(?:_\w+)?\/(.*)|[^/]+\/(.*))/;
const LONGEST_QUOTE = 200;
const MOST_WRAPPED_LINES = 20;

export const squeezed = (code: string): string => code.replace(/\s+/g, '').replaceAll("'", '"');

export interface Span {
  file: string;
  line: number;
  endLine: number;
}

export const wholeFile = (file: string): Span => ({ file, line: 1, endLine: Infinity });

const wordsOf = (code: string): string[] => code.match(/[\w.]+/g) ?? [];

type NamedSpan = Span & { name: string };

/** A link below the package's root may lead out of the checkout. */
function isOwnDirectory(root: string, dir: string): boolean {
  try {
    return (dir === '' ? statSync(root) : lstatSync(join(root, dir))).isDirectory();
  } catch {
    // A log may give any text as a path.
    return false;
  }
}

/** The package's file of which R CMD check has a copy at `path`. */
function originalOf(path: string, testDir: string): string | undefined {
  const [, inSource, inTests, installed] = IN_CHECK_COPY.exec(path) ?? [];
  if (inTests !== undefined) return `${testDir}/${inTests}`;
  if (installed !== undefined) return `inst/${installed}`;
  return inSource;
}

/** Each ends where the next begins. */
function topLevelFunctions(file: string, lines: string[]): NamedSpan[] {
  const starts = lines.flatMap((text, index) => {
    const name = DEFINITION.exec(text)?.[1];
    if (name === undefined) return [];
    return [{ name, line: index + 1, indent: text.search(/\S/) }];
  });
  const topIndent = starts[0]?.indent ?? 0;
  const topLevel = starts.filter(({ indent }) => indent <= topIndent);
  return topLevel.map(({ name, line }, index) => {
    const next = topLevel[index + 1];
    return { name, file, line, endLine: next ? next.line - 1 : lines.length };
  });
}

/** `code` is squeezed, and may go on over the lines that follow. */
function startsOnLine(code: string, lines: string[], line: number): boolean {
  const ownText = squeezed(lines[line - 1] ?? '');
  const withFollowing = squeezed(lines.slice(line - 1, line + MOST_WRAPPED_LINES).join(''));
  const position = withFollowing.indexOf(code);
  return position >= 0 && position < ownText.length;
}

export class Sources {
  private readonly places: Places;
  private readonly remembered = new Map<string, unknown>();

  constructor(
    readonly root: string,
    /** What R CMD check ran, and copied to its own `tests`. */
    readonly testDir = 'tests',
  ) {
    this.places = new Places(root);
  }

  /** The same package, for a check with `--test-dir`. */
  withTestsIn(dir: string): Sources {
    return dir === this.testDir ? this : new Sources(this.root, dir);
  }

  /** Where the files of the tests that ran may be. */
  get testRoots(): string[] {
    return isWithin(this.testDir, 'inst') ? ['inst'] : [this.testDir, 'inst'];
  }

  /** The package's, from its DESCRIPTION. */
  get name(): string | undefined {
    const names = (): string[] =>
      this.lines('DESCRIPTION').flatMap((line) => /^Package:\s*(\S+)/.exec(line)?.[1] ?? []);
    return this.once('name', names)[0];
  }

  /** For an index of the package, so that a log with many findings does not search it for each. */
  once<T>(key: string, make: () => T): T {
    if (!this.remembered.has(key)) this.remembered.set(key, make());
    return this.remembered.get(key) as T;
  }

  files(pattern: string, dir = ''): string[] {
    return this.once(keyOf('files', pattern, dir), () => {
      const cwd = join(this.root, dir);
      if (!isOwnDirectory(this.root, dir)) return [];
      const names = globSync(pattern, { cwd, dot: true, followSymbolicLinks: false }).sort();
      return names.map((name) => posix.join(dir, name));
    });
  }

  lines(file: string): string[] {
    return this.once(`lines of ${file}`, () => this.read(file));
  }

  /** A path as R CMD check prints it, or one that is relative to any of `dirs`. */
  find(printed: string, line: number | undefined, dirs: string[] = ['']): Place {
    const path = printed.replaceAll('\\', '/');
    const candidates = path.startsWith('/') ? [] : dirs.map((dir) => posix.join(dir, path));
    const original = originalOf(path, this.testDir);
    if (original !== undefined) candidates.unshift(original);

    for (const candidate of candidates) {
      const place = this.places.check({ file: posix.normalize(candidate), line });
      if (place.file !== undefined) return place;
    }
    return {};
  }

  /** As `find`, and failing that the one test file of that name. */
  findTest(printed: string, line: number | undefined, dirs: string[]): Place {
    const place = this.find(printed, line, dirs);
    if (place.file !== undefined) return place;
    const name = posix.basename(printed.replaceAll('\\', '/'));
    return this.places.check({ file: onlyOne(this.testFilesNamed(name)), line });
  }

  /** Where functions of that name are defined at the top level of files under `dir`. */
  defining(name: string, dir: string): Span[] {
    const functions = this.once(`functions under ${dir}`, () => this.functionsUnder(dir));
    return functions.get(name) ?? [];
  }

  /** The lines of a span whose code passes a test. */
  matching({ file, line, endLine }: Span, test: (code: string) => boolean): number[] {
    const texts = this.lines(file).slice(line - 1, endLine);
    return texts.flatMap((text, index) => {
      const isComment = /^\s*#/.test(text);
      return !isComment && test(text) ? [line + index] : [];
    });
  }

  /** The lines of a span that have a name as a word, or as text if it is an operator. */
  mentioning(span: Span, name: string): number[] {
    if (name === '') return [];
    const isWord = /^[\w.]+$/.test(name);
    return this.matching(span, (code) => (isWord ? wordsOf(code) : code).includes(name));
  }

  /** The lines that have a word, in the files that a glob matches. */
  placesOfWord(word: string, pattern: string): Span[] {
    const index = this.once(keyOf('words', pattern), () => {
      const uses = this.files(pattern).flatMap((file) => this.wordsIn(file));
      return groupBy(uses, (use) => use.word);
    });
    return index.get(word) ?? [];
  }

  /**
   * The one line of a span on which `code` starts. A log may have cut the code short, or wrapped it
   * elsewhere.
   */
  lineOfCode(span: Span, code: string): number | undefined {
    const wanted = squeezed(code).slice(0, LONGEST_QUOTE);
    if (wanted === '') return undefined;
    const lines = this.lines(span.file);
    const firstName = /^\W*[\w.]*/.exec(wanted)?.[0] ?? '';
    const candidates = this.matching(span, (text) => squeezed(text).includes(firstName));
    return onlyOne(candidates.filter((line) => startsOnLine(wanted, lines, line)));
  }

  private wordsIn(file: string): (Span & { word: string })[] {
    return this.lines(file).flatMap((code, index) => {
      const words = /^\s*(?:#|%|\/\/)/.test(code) ? [] : unique(wordsOf(code));
      return words.map((word) => ({ word, file, line: index + 1, endLine: index + 1 }));
    });
  }

  private read(file: string): string[] {
    const isInPackage = this.places.check({ file }).file !== undefined;
    const path = join(this.root, file);
    if (!isInPackage || statSync(path).size >= LARGEST_SOURCE) return [];
    const bytes = readFileSync(path);
    // In a log, a carriage return would redraw the line.
    const ended = bytes.includes('\n')
      ? bytes
      : bytes.map((byte) => (byte === RETURN ? NEWLINE : byte));
    return [...decodedLines([Buffer.from(ended)])];
  }

  private testFilesNamed(name: string): string[] {
    const byName = this.once('test files', () => {
      const files = this.testRoots.flatMap((dir) => this.files('**/*.{R,r,md}', dir));
      return groupBy(files, (file) => posix.basename(file));
    });
    return byName.get(name) ?? [];
  }

  private functionsUnder(dir: string): Map<string, Span[]> {
    const files = this.files('**/*.{R,r}', dir);
    const spans = files.flatMap((file) => topLevelFunctions(file, this.lines(file)));
    return groupBy(spans, ({ name }) => name);
  }
}
