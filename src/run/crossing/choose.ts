// Which test files are crossed: those that the change edits, and those that may use a helper, a
// fixture or a snapshot that it edits. All paths are from the package.
import { posix } from 'node:path';
import { isSnapshotOf } from '../../input/checkout/snapshots.js';
import { unique } from '../../shared/collections.js';
import { isInSnapshotDirectory } from '../../shared/file-kinds.js';
import { isWithin } from '../../shared/repository-paths.js';
import type { Edit, Edits } from './edits.js';

export interface TestFiles {
  /** The files that ran, and that can be run by themselves. */
  entries: string[];
  /** The other R files of the tests. */
  support: string[];
  textOf: (file: string) => string;
}

const wordsIn = (text: string): Set<string> => new Set(text.match(/[\w.]+/g));

/** `names`, and all that is defined in a support file which uses one of them. */
function withUsers(names: string[], { support, textOf }: TestFiles): Set<string> {
  const all = new Set(names);
  const definitions = support.flatMap((file) => textOf(file).split(/^(?=[\w.]+\s*(?:<-|=))/m));
  for (const name of all) {
    const users = definitions.filter((text) => wordsIn(text).has(name));
    for (const text of users) all.add(/^[\w.]+/.exec(text)?.[0] ?? name);
  }
  return all;
}

/**
 * A file that no test file names may be found by a pattern, or used by all, as a set-up file is.
 */
function filesThatMayUse({ file, statements }: Edit, files: TestFiles): string[] {
  const { entries, textOf } = files;
  if (isInSnapshotDirectory(file)) return entries.filter((entry) => isSnapshotOf(file, entry));

  const near = entries.filter(
    (entry) => isWithin(file, posix.dirname(entry)) || isWithin(entry, posix.dirname(file)),
  );
  if (statements?.every(({ defines }) => defines !== undefined)) {
    const names = withUsers(
      statements.flatMap(({ defines }) => defines ?? []),
      files,
    );
    return near.filter((entry) => [...wordsIn(textOf(entry))].some((word) => names.has(word)));
  }
  const mentions = (other: string): boolean => textOf(other).includes(posix.basename(file));
  const naming = entries.filter(mentions);
  return naming.length > 0 && !files.support.some(mentions) ? naming : unique([...naming, ...near]);
}

/** A new function or a new fixture changes no test that was there. A new option may. */
const onlyAdds = ({ statements, isWhole }: Edit): boolean =>
  statements ? statements.every(({ defines }) => defines !== undefined) : isWhole;

/**
 * The files of one side to run on the other side's code. `testFiles` are all that either side has,
 * run or not.
 */
export function filesToCross(
  side: 'base' | 'head',
  edits: Edits,
  files: TestFiles,
  testFiles: Set<string>,
): string[] {
  const own = side === 'base' ? edits.onlyAtBase : edits.onlyInHead;
  const edited = own.map(({ file }) => file).filter((file) => files.entries.includes(file));

  const shared = [...edits.onlyAtBase, ...edits.onlyInHead.filter((edit) => !onlyAdds(edit))];
  const ofSupport = shared.filter(({ file }) => !testFiles.has(file));
  return unique([...edited, ...ofSupport.flatMap((edit) => filesThatMayUse(edit, files))]);
}
