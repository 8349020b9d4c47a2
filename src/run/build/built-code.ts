// The statements of the sources that were built, with their counts.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { unique } from '../../shared/collections.js';
import { isCompiledSource } from '../../shared/file-kinds.js';
import type { FileCode, FileCoverage } from '../../shared/model.js';
import { realPath } from '../../shared/system/directories.js';
import { fingerprint } from '../../shared/text/fingerprint.js';
import { splitC, splitFortran } from '../code/compiled.js';
import {
  countCompiled,
  type CountedSpan,
  countRStatements,
  type RStatements,
} from '../code/counts.js';

const COUNTED_DEFINITION =
  /^(\S+ <- )*(\S+ :: )?(function|R6Class|setRefClass|setMethod|setGeneric) /;
const CLASS_DEFINITION = /^(\S+) <- (?:\S+ :: )?(?:R6Class|setRefClass) /;
// An alias, which covr finds too, and a method that is added to a class.
const TAKES_NO_COPY = /^(\S+ <- )+\S+$|^\S+ \$ (set|methods) /;

const FORTRAN = /\.f(9[05])?$/i;
// A larger file that covr does not count is someone else's library.
const LARGEST_UNCOUNTED = 200_000;

export interface CovrCounts {
  coverage: FileCoverage[];
  spansByFile: Map<string, CountedSpan[]>;
  /** The files that covr was told to leave out. */
  ignored: string[];
}

function mayExclude(source: string, file: string, ignored: string[]): boolean {
  if (ignored.includes(file)) return true;
  return readFileSync(join(source, file), 'latin1').includes('nocov');
}

/** The names in a statement, without its targets, its arguments' names and members after `$`. */
function namesUsedIn(text: string): string[] {
  const words = text.split(' ');
  return words.filter(
    (_, index) =>
      !['<-', '='].includes(words[index + 1] ?? '') && !['$', '@'].includes(words[index - 1] ?? ''),
  );
}

/**
 * covr puts its counters into the namespace's functions and classes once the package is built. A
 * copy that was taken before, or that a list or `local()` holds, has none. A project's definitions
 * get theirs at once.
 */
function uncountedCopyTest(files: RStatements[], isProject: boolean): (name: string) => boolean {
  const outside = files.flatMap((file) => file.outside);
  const classes = new Set(outside.map((text) => CLASS_DEFINITION.exec(text)?.[1]));
  const uses = outside.filter(
    (text) => !COUNTED_DEFINITION.test(text) && !TAKES_NO_COPY.test(text),
  );
  const used = new Set(isProject ? [] : uses.flatMap(namesUsedIn));
  return (name) => {
    const [holder = '', member] = name.split('$');
    return holder === '' || used.has(holder) || (member !== undefined && !classes.has(holder));
  };
}

function rCode(
  source: string,
  files: RStatements[],
  { spansByFile, ignored }: CovrCounts,
  isProject: boolean,
): FileCode[] {
  // covr may name a link by its target.
  const counted = new Map(
    [...spansByFile.keys()].map((file) => [realPath(join(source, file)), file]),
  );
  const hasUncountedCopy = uncountedCopyTest(files, isProject);
  return files.map((statements) => {
    const file = counted.get(realPath(join(source, statements.file))) ?? statements.file;
    const routines = countRStatements(statements, spansByFile.get(file) ?? []);
    for (const routine of routines) {
      if (hasUncountedCopy(routine.name)) routine.mayRunUncounted = true;
    }
    const outside = statements.outside.map(fingerprint);
    return { file, routines, outside, mayExclude: mayExclude(source, file, ignored) };
  });
}

function compiledCode(source: string, { coverage, ignored }: CovrCounts): FileCode[] {
  const rowsByFile = new Map(coverage.map(({ file, rows }) => [file, rows]));
  const counted = [...rowsByFile.keys()].filter((file) => existsSync(join(source, file)));
  const isExcluded = (file: string): boolean =>
    statSync(join(source, file)).size < LARGEST_UNCOUNTED && mayExclude(source, file, ignored);
  const inSource = globSync('src/*', { cwd: source, expandDirectories: false });
  const files = unique([
    ...counted,
    ...inSource.filter((file) => isCompiledSource(file) && isExcluded(file)),
  ]);
  return files
    .filter((file) => isCompiledSource(file))
    .map((file) => {
      const text = readFileSync(join(source, file), 'latin1');
      const split = FORTRAN.test(file) ? splitFortran(text, /\.f$/i.test(file)) : splitC(text);
      const routines = countCompiled(split, rowsByFile.get(file) ?? []);
      return { file, routines, mayExclude: mayExclude(source, file, ignored) };
    });
}

export function builtCode(
  source: string,
  statements: RStatements[],
  counts: CovrCounts,
  isProject: boolean,
): FileCode[] {
  return [...rCode(source, statements, counts, isProject), ...compiledCode(source, counts)];
}
