// In a container the checkout belongs to another user. Git before 2.38 then takes `safe.directory`
// from a global file only, so we give it one of our own that includes the user's.
import { mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Environment } from '../text/secrets.js';

export const REFUSES_OWNER = /dubious ownership|unsafe repository/;

function configValue(path: string): string {
  const portable = process.platform === 'win32' ? path.replaceAll('\\', '/') : path;
  return `"${portable.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
}

function usersFiles(env: Environment): string[] {
  if (env.GIT_CONFIG_GLOBAL) return [env.GIT_CONFIG_GLOBAL];
  const home = env.HOME ?? homedir();
  const configHome = env.XDG_CONFIG_HOME ?? join(home, '.config');
  return [join(configHome, 'git', 'config'), join(home, '.gitconfig')];
}

function withAncestors(directory: string): string[] {
  const parent = dirname(directory);
  return parent === directory ? [directory] : [directory, ...withAncestors(parent)];
}

/** Returns the variables under which git trusts the repository that holds `directory`. */
export function trusting(directory: string, env: Environment, scratch: string): Environment {
  const configHome = join(scratch, 'trust');
  const file = join(configHome, 'git', 'config');
  // The first releases that had the setting do not know `*`.
  const trusted = ['*', ...withAncestors(directory)];
  const lines = [
    '[include]',
    ...usersFiles(env).map((path) => `path = ${configValue(path)}`),
    '[safe]',
    ...trusted.map((path) => `directory = ${configValue(path)}`),
  ];
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, `${lines.join('\n')}\n`);
  // Git before 2.32 knows only the second.
  return { ...env, GIT_CONFIG_GLOBAL: file, XDG_CONFIG_HOME: configHome };
}
