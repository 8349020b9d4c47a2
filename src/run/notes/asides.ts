// Tells the notes that a change may have caused from those that every commit gets.
import { type Change, changedPaths } from '../../shared/model.js';
import type { Findings } from '../../shared/outcome.js';
import { isWithin } from '../../shared/repository-paths.js';

interface Circumstances {
  changes?: Change[];
  prefix: string;
  /** The same notes for the base, if it was built. */
  atBase?: string[];
  /** Whether the notes give a reason why a test may fail. */
  explainsFailure?: boolean;
}

// A line of `.Rbuildignore` may have only moved.
const withoutLineNumbers = (note: string): string => note.replace(/\bline \d+ /g, '');

/** Our notes put paths in backticks, from the repository's root or from the package. */
function namesChangedFile(note: string, changed: string[], prefix: string): boolean {
  const named = note.split('`').filter((_, index) => index % 2 === 1);
  const paths = named.flatMap((path) => [path, prefix + path]);
  return changed.some((file) => paths.some((path) => path !== '' && isWithin(file, path)));
}

export function sortNotes(notes: string[], circumstances: Circumstances): Findings {
  const { changes = [], prefix, atBase, explainsFailure } = circumstances;
  const old = atBase?.map(withoutLineNumbers);
  const changed = changedPaths(changes);
  const isOfChange = (note: string): boolean =>
    old ? !old.includes(withoutLineNumbers(note)) : namesChangedFile(note, changed, prefix);
  return {
    notes: notes.filter(isOfChange),
    asides: notes.filter((note) => !isOfChange(note)).map((text) => ({ text, explainsFailure })),
  };
}
