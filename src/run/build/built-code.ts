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
  /^(\S+ <- )?(\S+ :: )?(function|R6Class|setRefClass|setMethod|setGeneric) /;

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

/** Names that code uses while the package is built, when covr has put in no counter yet. */
function usedWhileBuilding(files: RStatements[]): Set<string> {
  const uses = files
    .flatMap(({ outside }) => outside)
    .filter((text) => !COUNTED_DEFINITION.test(text));
  return new Set(uses.flatMap((text) => text.split(' ')));
}

function rCode(
  source: string,
  files: RStatements[],
  { spansByFile, ignored }: CovrCounts,
): FileCode[] {
  // covr may name a link by its target.
  const counted = new Map(
    [...spansByFile.keys()].map((file) => [realPath(join(source, file)), file]),
  );
  const used = usedWhileBuilding(files);
  return files.map((statements) => {
    const file = counted.get(realPath(join(source, statements.file))) ?? statements.file;
    const routines = countRStatements(statements, spansByFile.get(file) ?? []);
    for (const routine of routines) {
      const [holder = ''] = routine.name.split('$');
      if (holder === '' || used.has(holder)) routine.mayRunUncounted = true;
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
): FileCode[] {
  return [...rCode(source, statements, counts), ...compiledCode(source, counts)];
}
