import { mkdtempSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** Its path is the real one, which is what other programs will report. */
export function newDirectory(parent: string, prefix: string): string {
  return realpathSync.native(mkdtempSync(join(parent, prefix)));
}

export function isDirectory(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** Undefined if the path, or the end of its links, does not exist. */
export function realPath(path: string): string | undefined {
  try {
    // Only the native one gives Windows' long names, and the letter case that is on the disk.
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

/** Empty if there is no such directory. */
export const namesIn = (dir: string): string[] => (isDirectory(dir) ? readdirSync(dir).sort() : []);

/** Empty if there is no such file. */
export function textIn(root: string, file: string): string {
  const path = join(root, file);
  return statSync(path, { throwIfNoEntry: false })?.isFile() ? readFileSync(path, 'utf8') : '';
}
