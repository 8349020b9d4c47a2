// The files of a commit or an index, as git lists them.
import { isWithin } from '../repository-paths.js';

export interface Entry {
  mode: string;
  id: string;
  /** From the repository's root. */
  path: string;
}

const ENTRY = /^(\d+) (?:[a-z]+ )?([0-9a-f]{40,})[^\t]*\t([^]*)$/;

export const isFile = ({ mode }: Entry): boolean => mode.startsWith('100');
export const isSubmodule = ({ mode }: Entry): boolean => mode === '160000';

/** As `-z --stdin` takes them. */
export const pathList = (entries: Entry[]): string =>
  entries.map(({ path }) => `${path}\0`).join('');

/** Reads `ls-tree -r -z` and `ls-files --stage -z`. */
export function readEntries(listed: string): Entry[] {
  return listed.split('\0').flatMap((line) => {
    const [, mode = '', id = '', path] = ENTRY.exec(line) ?? [];
    return path === undefined ? [] : [{ mode, id, path }];
  });
}

/** The empty path is everything. A link or a submodule on the way to a path is needed for it. */
export function isNeededFor(entry: Entry, paths: string[]): boolean {
  return paths.some((given) => {
    const path = given.replace(/\/$/, '');
    return path === '' || isWithin(entry.path, path) || isWithin(path, entry.path);
  });
}
