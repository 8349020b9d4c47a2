// What differs between systems, as pure functions.
import { posix, win32 } from 'node:path';
import type { Environment } from '../text/secrets.js';

export const pathsOf = (platform: string): typeof posix => (platform === 'win32' ? win32 : posix);

/** On Unix a backslash is part of a name, and stays. */
export function withForwardSlashes(path: string, platform: string): string {
  return platform === 'win32' ? path.replaceAll('\\', '/') : path;
}

/** `path` from `root`, with forward slashes; undefined if outside. Both must be real paths. */
export function pathInside(
  root: string,
  path: string,
  platform: string = process.platform,
): string | undefined {
  const paths = pathsOf(platform);
  const relative = paths.relative(root, path);
  const isAbove = relative === '..' || relative.startsWith(`..${paths.sep}`);
  const isOnAnotherDrive = paths.isAbsolute(relative);
  if (isAbove || isOnAnotherDrive) return undefined;
  return withForwardSlashes(relative, platform);
}

/**
 * Windows ignores case in names, so an override replaces every spelling.
 * An undefined value removes the variable.
 */
export function withVariables(
  env: Environment,
  overrides: Environment,
  platform: string = process.platform,
): Environment {
  const fold = (name: string): string => (platform === 'win32' ? name.toUpperCase() : name);
  const replaced = new Set(Object.keys(overrides).map(fold));
  const kept = Object.entries(env).filter(([name]) => !replaced.has(fold(name)));
  const all = [...kept, ...Object.entries(overrides)];
  return Object.fromEntries(all.filter(([, value]) => value !== undefined));
}

export interface Command {
  program: string;
  args: string[];
  isQuoted?: boolean;
}

/** Node finds no batch file on Windows' PATH, and only cmd.exe can run one. */
export function commandOnPath(
  command: Command,
  env: Environment,
  exists: (path: string) => boolean,
  platform: string = process.platform,
): Command {
  if (platform !== 'win32') return command;
  const valueOf = (name: string): string | undefined =>
    Object.entries(env).find(([own]) => own.toUpperCase() === name)?.[1];
  const dirs = (valueOf('PATH') ?? '').replaceAll('"', '').split(';').filter(Boolean);
  const names = ['.exe', '.bat', '.cmd'].map((extension) => command.program + extension);
  const found = dirs.flatMap((dir) => names.map((name) => win32.join(dir, name))).find(exists);
  if (found === undefined || found.endsWith('.exe')) return command;

  // No path on Windows has a double quote in it. With /s, cmd.exe takes off only the outer pair.
  const line = [found, ...command.args].map((word) => `"${word}"`).join(' ');
  const args = ['/d', '/v:off', '/s', '/c', `"${line}"`];
  return { program: valueOf('COMSPEC') ?? 'cmd.exe', args, isQuoted: true };
}

export function userCacheDirectory(env: Environment, home: string, platform: string): string {
  const paths = pathsOf(platform);
  const chosen = platform === 'win32' ? env.LOCALAPPDATA : env.XDG_CACHE_HOME;
  if (chosen !== undefined && paths.isAbsolute(chosen)) return chosen;
  if (platform === 'win32') return paths.join(home, 'AppData', 'Local');
  return platform === 'darwin' ? paths.join(home, 'Library', 'Caches') : paths.join(home, '.cache');
}
