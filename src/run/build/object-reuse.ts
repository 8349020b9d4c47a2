// Lets a second build of one kind use the first one's object files, if the code is the same.
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { globSync } from 'tinyglobby';
import { mayAlterObjects } from '../../shared/file-kinds.js';
import { type Change, changedPaths } from '../../shared/model.js';
import type { Environment } from '../../shared/text/secrets.js';
import type { Installation, Recipe } from './recipe.js';

export const hasCompiledCode = (root: string): boolean => existsSync(join(root, 'src'));

export function compilesAlike(changes: Change[], prefix: string): boolean {
  return changedPaths(changes).every(
    (path) => path.startsWith(prefix) && !mayAlterObjects(path.slice(prefix.length)),
  );
}

/** gcov's notes must name sources by relative paths, or the other copy would get their lines. */
function namesOwnCopy(notes: string, source: string): boolean {
  const workingDirectory = `${source}/src\0`;
  return readFileSync(notes).toString().replaceAll(workingDirectory, '').includes(source);
}

/**
 * Returns the variables that send the counts to `target`,
 * since an object file has its first build's path compiled in.
 */
function copyObjects(source: string, target: string): Environment {
  if (process.platform === 'win32') return {};
  const files = globSync('src/**/*.{o,gcno}', { cwd: source });
  const isMovable = (file: string): boolean => {
    if (!existsSync(dirname(join(target, file)))) return false;
    return !file.endsWith('.gcno') || !namesOwnCopy(join(source, file), source);
  };
  if (files.length === 0 || !files.every(isMovable)) return {};
  for (const file of files) copyFileSync(join(source, file), join(target, file));
  return { GCOV_PREFIX: target, GCOV_PREFIX_STRIP: String(source.split('/').length - 1) };
}

/** `earlier` gives a build of the same compiled code, whose objects are worth waiting for. */
export async function reuseObjects(
  { reach }: Recipe,
  target: string,
  earlier: () => Promise<Installation | undefined>,
): Promise<Environment> {
  // Objects outside the package would be built anew, and count under the wrong copy.
  if (reach.whileBuilding || !hasCompiledCode(target)) return {};
  const installation = await earlier().catch(() => undefined);
  return installation ? copyObjects(installation.source, target) : {};
}
