// The project's own R libraries, which hold what the tests need.
import { delimiter, join, resolve } from 'node:path';

export const ROOT = resolve(import.meta.dirname, '..');

/**
 * `current` has CRAN's releases, `old` Debian's, and `bench` what the benchmark's packages need.
 * @typedef {'current' | 'old' | 'bench'} LibraryName
 */

/** @param {LibraryName} name */
export const library = (name) => join(ROOT, '.r-library', name);

/**
 * A value for R_LIBS, with these libraries ahead of the user's.
 * @param {...LibraryName} names
 */
export function rLibs(...names) {
  const paths = names.map(library);
  if (process.env.R_LIBS) paths.push(process.env.R_LIBS);
  return paths.join(delimiter);
}
