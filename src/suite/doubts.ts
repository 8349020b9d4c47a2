// Which results of an instrumented pass may be covr's doing.
import type { WrittenDirectory } from '../build/written.js';
import { unique } from '../collections.js';
import type { Problem } from '../model.js';
import type { Plan } from '../plan/plan.js';
import { entryFile, isWithin } from '../repository-paths.js';
import type { Findings } from './findings.js';
import { type Repeatable, whereToRepeat } from './repeat.js';

const NAMES_COVR = /covr|coverage/i;
// Reasons that testthat gives itself, which are the same without covr.
const NOT_ABOUT_COVR = /^On (CRAN|CI|Linux|Mac|Windows)|cannot be loaded$|is not installed\.?$/;

export interface DoubtRules {
  /** Files that behave differently under covr, or outside R CMD check. */
  awareOfCovr: string[];
  directories: WrittenDirectory[];
  warningsFail: boolean;
  /** A shard may rightly have no test of a group. */
  isShard: boolean;
}

/** Whether a problem would fail the step, or is one that covr's source references can cause. */
export function isTroubling(
  { level, file = '' }: Problem,
  { warningsFail }: Pick<DoubtRules, 'warningsFail'>,
): boolean {
  return level === 'error' || warningsFail || file.endsWith('.Rout.save');
}

function groupsWithoutTests({ tests, reached }: Findings): string[] {
  const withTests = new Set(tests.map(({ group }) => group));
  const withFiles = [...reached].filter(([, { matched }]) => matched > 0);
  return withFiles.map(([name]) => name).filter((name) => !withTests.has(name));
}

/** Files that kept tests from covr, by the run's own evidence, however they asked. */
function filesThatHid({ tests, fileGroups }: Findings, directories: WrittenDirectory[]): string[] {
  const skipped = tests.filter(({ status }) => status === 'skipped');
  const onCovr = skipped.filter(({ reason = '' }) => NAMES_COVR.test(reason));
  const accounted = tests.filter(
    ({ kind, reason = '' }) => kind !== 'outside' || NOT_ABOUT_COVR.test(reason),
  );
  const accountedFiles = new Set(accounted.map(entryFile));
  const written = directories.flatMap(({ files }) => files);
  const withTests = written.filter((file) => file.tests.length > 0).map(({ file }) => file);
  const silent = withTests.filter((file) => fileGroups.has(file) && !accountedFiles.has(file));
  return [...onCovr.flatMap((test) => entryFile(test) ?? []), ...silent];
}

/** Whether a file that was not run by itself can still change what tests do. */
function isSharedCode(file: string, plan: Plan, directories: WrittenDirectory[]): boolean {
  const isIn = ({ dir }: { dir?: string }): boolean => isWithin(file, dir);
  const groups = plan.groups.filter(isIn);
  if (groups.length > 0 && groups.every(({ skipped }) => skipped)) return false;
  if (plan.jobs.some(({ role, script }) => role === 'runner' && script === file)) return true;
  if (plan.groups.some(({ scripts }) => scripts.includes(file))) return false;
  // Another shard's, or one that the filter left out.
  return !directories.some(({ files }) => files.some((written) => written.file === file));
}

export function doubtsAbout(findings: Findings, plan: Plan, rules: DoubtRules): Repeatable {
  const { awareOfCovr, directories } = rules;
  const planned = plan.groups.filter(({ skipped }) => !skipped).map(({ name }) => name);
  const all = unique([...planned, ...findings.reached.keys()]);
  const ran = findings.groupsOfFiles();
  const asking = awareOfCovr.filter((file) => ran.has(file));
  const files = unique([...asking, ...filesThatHid(findings, directories)]);

  const others = awareOfCovr.filter((file) => !ran.has(file));
  if (others.some((file) => isSharedCode(file, plan, directories))) return { groups: all, files };

  const troubles = (problem: Problem): boolean => isTroubling(problem, rules);
  const tests = findings.tests.filter(({ problems }) => problems.some(troubles));
  const troubled = whereToRepeat([...tests, ...findings.problems.filter(troubles)], findings);
  const groups = [...troubled.groups, ...findings.timedOut];
  if (!rules.isShard) groups.push(...groupsWithoutTests(findings));
  if (findings.cutShort.has('')) groups.push(...all.filter((name) => !findings.reached.has(name)));
  return { groups: unique(groups), files: unique([...files, ...troubled.files]) };
}

export const hasDoubts = ({ groups, files }: Repeatable): boolean =>
  groups.length + files.length > 0;
