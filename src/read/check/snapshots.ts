// Where a check has snapshots that may be offered as a patch.
import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { sum, unique } from '../../shared/collections.js';

const MOST_FILES = 10_000;
const ALL_BYTES = 64 * 2 ** 20;

/** From `tests`, the check's copy of them. Undefined if there are too many snapshots to read. */
export function snapshotDirs(tests: string): string[] | undefined {
  const options = { cwd: tests, followSymbolicLinks: false };
  const files = globSync(['*/_snaps/**', '*/test-*.md'], options);
  if (files.length > MOST_FILES) return undefined;
  if (sum(files.map((file) => lstatSync(join(tests, file)).size)) > ALL_BYTES) return undefined;
  return unique(files.map((file) => file.slice(0, file.indexOf('/'))));
}

/** A patch shows the old content, so it must not follow a link out of the checkout. */
export function passesLink(root: string, file: string): boolean {
  const parts = file.split('/');
  return parts.some((_, index) => {
    try {
      return lstatSync(join(root, ...parts.slice(0, index + 1))).isSymbolicLink();
    } catch {
      // It is a new snapshot.
      return false;
    }
  });
}
