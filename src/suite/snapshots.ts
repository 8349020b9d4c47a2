// Finds the snapshots that a run rewrote in its copy, or left a new version of.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';

/** testthat writes the new version of `a.svg` to `a.new.svg`. */
export const acceptedName = (path: string): string => path.replace(/\.new(\.[^./]*)$/, '$1');

/** For each snapshot file that differs from the package's, its new content. */
export function changedSnapshots(root: string, copy: string, dirs: string[]): Map<string, Buffer> {
  const changed = new Map<string, Buffer>();
  const withoutCr = (content: Buffer): string =>
    content.toString('latin1').replaceAll('\r\n', '\n');
  for (const dir of dirs) {
    const files = globSync(['_snaps/**', 'test-*.md'], {
      cwd: join(copy, dir),
      followSymbolicLinks: false,
    }).map((file) => `${dir}/${file}`);
    // A new version is read last, so that it stands over the old.
    for (const file of files.sort(
      (a, b) => Number(a.includes('.new.')) - Number(b.includes('.new.')),
    )) {
      const content = readFileSync(join(copy, file));
      const original = join(root, file);
      if (existsSync(original) && withoutCr(readFileSync(original)) === withoutCr(content))
        continue;
      changed.set(acceptedName(file), content);
    }
  }
  return changed;
}
