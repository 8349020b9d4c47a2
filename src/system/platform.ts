// What differs between systems, as pure functions.
import { posix, win32 } from 'node:path';
import type { Environment } from '../text/secrets.js';

const pathsOf = (platform: string): typeof posix => (platform === 'win32' ? win32 : posix);

/** On Windows R.exe passes its arguments through cmd.exe, which mangles them, so scripts go straight to Rterm.exe. */
export function rProgram(bin: string, use: 'script' | 'command', platform: string): string {
  if (platform !== 'win32') return posix.join(bin, 'R');
  return win32.join(bin, use === 'script' ? 'Rterm.exe' : 'R.exe');
}

/** R takes forward slashes everywhere, and they need no escaping in a Makefile or a shell. */
export const pathForR = (path: string, platform: string): string =>
  platform === 'win32' ? path.replaceAll('\\', '/') : path;

export const libraryList = (libraries: string[], platform: string): string =>
  libraries.map((library) => pathForR(library, platform)).join(pathsOf(platform).delimiter);

/** `path` from `root`, with forward slashes; undefined if it is outside. Both must be real paths. */
export function pathInside(root: string, path: string, platform: string): string | undefined {
  const paths = pathsOf(platform);
  const relative = paths.relative(root, path);
  const outside =
    relative === '..' || relative.startsWith(`..${paths.sep}`) || paths.isAbsolute(relative);
  return outside ? undefined : pathForR(relative, platform);
}

/** Windows ignores case in names, so an override replaces every spelling. An undefined value removes the variable. */
export function withVariables(
  env: Environment,
  overrides: Environment,
  platform: string,
): Environment {
  const fold = (name: string): string => (platform === 'win32' ? name.toUpperCase() : name);
  const replaced = new Set(Object.keys(overrides).map(fold));
  const kept = Object.entries(env).filter(([name]) => !replaced.has(fold(name)));
  return Object.fromEntries(
    [...kept, ...Object.entries(overrides)].filter(([, value]) => value !== undefined),
  );
}

export interface Exit {
  code: number | null;
  signal: string | null;
}

const WINDOWS_FAULTS = 0xc0000000;

export function describeExit({ code, signal }: Exit): string {
  if (signal === 'SIGKILL') return 'R was killed (SIGKILL), perhaps for lack of memory';
  if (signal)
    return `R ${['SIGTERM', 'SIGINT', 'SIGHUP'].includes(signal) ? 'was killed' : 'crashed'} (${signal})`;
  if (code !== null && code >= WINDOWS_FAULTS)
    return `R crashed (0x${code.toString(16).toUpperCase()})`;
  return `R quit with status ${String(code)}`;
}

/** `table` holds each process with its parent. */
export function descendants(root: number, table: [number, number][]): number[] {
  const found = new Set([root]);
  for (const parent of found)
    for (const [pid, itsParent] of table) if (itsParent === parent) found.add(pid);
  return [...found];
}
