// The names of our files in `report-dir`. It may hold the user's own files too.
import { join } from 'node:path';

export const PAGE_NAME = 'report.html';
export const PATCH_NAME = 'snapshots.patch';

const NAMES = ['report.json', 'junit.xml', 'cobertura.xml', 'summary.md', 'badge.svg', 'logs'];

/** The directory, and for one that is the package itself, what we write there. */
export function reportPaths(reportDir: string): string[] {
  return [reportDir, ...[...NAMES, PAGE_NAME, PATCH_NAME].map((name) => join(reportDir, name))];
}
