// The project's own R libraries, which hold what the tests need and leave the machine's libraries alone.
import { delimiter, join, resolve } from 'node:path';

export const ROOT = resolve(import.meta.dirname, '..');

/** `current` has CRAN's releases, `old` Debian's, and `bench` what the benchmark's packages need. */
export const library = (name) => join(ROOT, '.r-library', name);

export const rLibs = (...names) =>
  [...names.map(library), process.env.R_LIBS].filter(Boolean).join(delimiter);
