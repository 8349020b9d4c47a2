// What makes the many runs of `npm test` quicker. The other test commands take no shortcut.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inject } from 'vitest';

export interface Shortcuts {
  nodeFlags: string[];
  env: Record<string, string>;
}

export const NO_SHORTCUTS: Shortcuts = { nodeFlags: [], env: {} };

export function shortcuts(): Shortcuts {
  if (process.env.FRAMEWORKS !== 'test') return NO_SHORTCUTS;
  const sharing = pathToFileURL(join(import.meta.dirname, 'shared-builds.mjs'));
  sharing.searchParams.set('store', inject('buildStore'));
  // In a suite of a few checks, compiling R code takes longer than running it.
  return { nodeFlags: ['--import', sharing.href], env: { R_ENABLE_JIT: '0' } };
}
