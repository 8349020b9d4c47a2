// What makes the many runs of `npm test` and `test:quick` quicker. Other modes take no shortcut.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inject } from 'vitest';
import { QUICK_MEMORY } from '../../src/shared/launch/r-launcher.js';

export interface ShortcutOptions {
  /** For a test of how R installs or compiles a package. */
  takesNoShortcut?: boolean;
}

const VARIABLES = {
  ...QUICK_MEMORY,
  // In a suite of a few checks, compiling R code takes longer than running it.
  R_ENABLE_JIT: '0',
  // A staged install loads the package twice.
  R_INSTALL_STAGED: 'false',
};
// Node would optimize its HTTP parser, which is WebAssembly, for a handful of requests.
const UNOPTIMIZED_PARSER = '--liftoff-only';

export function shortcuts({ takesNoShortcut }: ShortcutOptions = {}) {
  if (takesNoShortcut || process.env.FRAMEWORKS !== 'test') return { nodeFlags: [], env: {} };
  const sharing = pathToFileURL(join(import.meta.dirname, 'shared-builds.mjs'));
  sharing.searchParams.set('store', inject('buildStore'));
  return { nodeFlags: [UNOPTIMIZED_PARSER, '--import', sharing.href], env: VARIABLES };
}
