// Adds to each failed test the changed lines that it ran.
import { posix } from 'node:path';
import type { Change, Run, Test } from '../model.js';
import { ChangedCode, type Evidence } from '../parity/lines/changed-code.js';
import { entryFile } from '../repository-paths.js';
import { testKey } from '../suite/findings.js';

const R_FILE = /\.[RrSsq]$/;
// What else changes, such as compiled code or data, can reach a test without a line of R being new.
const SEEN_OR_HARMLESS =
  /^(R\/.*\.[RrSsq]|(tests|man|vignettes|docs|\.github|inst\/(tinytest|unitTests|tests))\/.*|[^/]*\.R?md|\.[^/]*)$/;

const pathsOf = (changes: Change[]): string[] =>
  changes.flatMap(({ from, to }) => to ?? from ?? []);

/** covr's counters know a file by its name alone. */
export function changedRFiles(changes: Change[] = []): string[] {
  return pathsOf(changes)
    .filter((path) => R_FILE.test(path))
    .map((path) => posix.basename(path));
}

/** `startingProcesses` are from the package's root. */
export function markWhatRan(
  { base, head, changes = [] }: Run,
  evidence: Map<string, Evidence>,
  prefix: string,
  startingProcesses: string[],
): void {
  if (!base?.code || !head.code || evidence.size === 0) return;
  const changed = new ChangedCode(base.code, head.code, changes);
  const isSeen = (path: string): boolean =>
    path.startsWith(prefix) && SEEN_OR_HARMLESS.test(path.slice(prefix.length));
  const seesEveryChange = pathsOf(changes).every(isSeen);
  const testFiles = new Set(head.tests.map(entryFile));
  const starters = startingProcesses.map((file) => prefix + file);
  const mayStartProcess = (test: Test): boolean =>
    starters.some((file) => file === entryFile(test) || !testFiles.has(file));

  for (const test of head.tests.filter(({ status }) => status === 'failed')) {
    const own = evidence.get(testKey(test));
    if (own) test.ranChanged = changed.ranBy(own, seesEveryChange && !mayStartProcess(test));
  }
}
