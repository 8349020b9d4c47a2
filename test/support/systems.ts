// What a test may need, and some systems lack. Each name is the reason to skip such a test.

const isWindows = process.platform === 'win32';

/** Windows runs no `#!/bin/sh` script, nor a package's `configure`. */
export const lacksShell = isWindows;

/** On Windows a signal cannot be caught: it ends the process at once. */
export const lacksSignals = isWindows;

/** Windows lets only some users make links, and git checks them out as text. */
export const lacksLinks = isWindows;

/** Windows cannot hold some names, and neither it nor macOS two that differ only in case. */
export const refusesSomeNames = process.platform !== 'linux';

// Programs on Windows do not start without the later ones.
const INHERITED = /^(PATH|HOME|R_LIBS|SystemRoot|ComSpec|PATHEXT|USERPROFILE|RTOOLS\w+)$/i;

/** All that a program under test gets of the environment. */
export function basicVariables() {
  const inherited = Object.entries(process.env).filter(([name]) => INHERITED.test(name));
  const LANG = process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8';
  return { ...Object.fromEntries(inherited), LANG, NOT_CRAN: 'true' };
}
