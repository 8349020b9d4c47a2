// Adds to each failed test the changed lines that it ran.
import { ChangedCode, type Evidence } from '../../compare/lines/changed-code.js';
import { isRSource, mayActUnseen } from '../../shared/file-kinds.js';
import { hasFailed, latestPaths, type Side, type Test } from '../../shared/model.js';
import { entryFile, testFromRepositoryRoot } from '../../shared/repository-paths.js';
import { counterNamesOf, statementFinder } from '../suite/attribution.js';
import { failedTests, testKey } from '../suite/results.js';
import { type Facts, headSides, type Log, type Ran, runsOf } from './attempt.js';

/** As covr's counters name them. */
export function changedRFiles({ changes, prefix }: Facts): string[] {
  const paths = latestPaths(changes).filter((path) => isRSource(path) && path.startsWith(prefix));
  return paths.flatMap((path) => counterNamesOf(path.slice(prefix.length)));
}

/** By `testKey`, what each failed test ran of the changed files. */
function evidenceOf({ results, measured }: Ran, prefix: string): [string, Evidence][] {
  if (!measured?.code || results.watched.size === 0) return [];
  const statementsOf = statementFinder(measured.spansByFile, prefix);
  return failedTests(results).flatMap((test): [string, Evidence][] => {
    const watched = results.watched.get(testKey(test));
    if (!watched) return [];
    const key = testKey(testFromRepositoryRoot(prefix, test));
    return [[key, { ran: statementsOf(watched.ran), around: statementsOf(watched.around) }]];
  });
}

export function withWhatRan(head: Side, base: Side, log: Log, facts: Facts): Side {
  const { changes, prefix } = facts;
  const firsts = headSides(facts).flatMap((side) => runsOf(log, side)?.first ?? []);
  const evidence = new Map(firsts.flatMap((first) => evidenceOf(first, prefix)));
  if (!base.code || !head.code || !head.tests.some(hasFailed)) return head;

  const changed = new ChangedCode(base.code, head.code, changes);
  const isSeen = (path: string): boolean =>
    path.startsWith(prefix) && !mayActUnseen(path.slice(prefix.length));
  const seesEveryChange = latestPaths(changes).every(isSeen);
  const testFiles = new Set(head.tests.map(entryFile));
  const starters = firsts.flatMap(({ suite }) => suite.startingProcesses);
  const mayStartProcess = (test: Test): boolean =>
    starters.some((file) => prefix + file === entryFile(test) || !testFiles.has(prefix + file));

  const tests = head.tests.map((test) => {
    if (!hasFailed(test)) return test;
    const own = evidence.get(testKey(test));
    const ranChanged = own && changed.ranBy(own, seesEveryChange && !mayStartProcess(test));
    return { ...test, ranChanged, mayHaveRun: changed.unmeasured() };
  });
  return { ...head, tests };
}
