// Finds the snapshots that a run rewrote in its copy, or left a new version of.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';

/** testthat writes the new version of `a.svg` to `a.new.svg`. */
export const acceptedName = (path: string): string => path.replace(/\.new(\.[^./]*)$/, '$1');

/** testthat names a snapshot file, or their directory, after the test file. testit's is its own. */
export function isSnapshotOf(snapshot: string, testFile: string): boolean {
  const stem = testFile.replace(/\/test[-_]?([^/]*)\.[rR]$/, '/_snaps/$1');
  return [testFile, `${stem}.md`].includes(snapshot) || snapshot.startsWith(`${stem}/`);
}

const withoutCr = (content: Buffer): string => content.toString('latin1').replaceAll('\r\n', '\n');

/** A new version comes last, so that it stands over the old. */
function snapshotFiles(copy: string, dir: string): string[] {
  const options = { cwd: join(copy, dir), followSymbolicLinks: false };
  const files = globSync(['_snaps/**', 'test-*.md'], options).map((file) => `${dir}/${file}`);
  const rank = (file: string): number => Number(file.includes('.new.'));
  return files.sort((a, b) => rank(a) - rank(b));
}

/** For each snapshot file that differs from the package's, its new content. */
export function changedSnapshots(
  root: string,
  copy: string,
  dirs: string[],
  isWanted: (file: string) => boolean = () => true,
): Map<string, Buffer> {
  const changed = new Map<string, Buffer>();
  for (const file of dirs.flatMap((dir) => snapshotFiles(copy, dir))) {
    if (!isWanted(file) || !isWanted(acceptedName(file))) continue;
    const content = readFileSync(join(copy, file));
    const original = join(root, file);
    if (existsSync(original) && withoutCr(readFileSync(original)) === withoutCr(content)) continue;
    changed.set(acceptedName(file), content);
  }
  return changed;
}
