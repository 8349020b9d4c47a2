// Which results of an instrumented pass may be covr's doing.
import { posix } from 'node:path';
import { unique } from '../collections.js';
import type { Problem } from '../model.js';
import type { Plan } from '../plan/plan.js';
import type { Findings } from './findings.js';

export interface DoubtRules {
  /** Files that behave differently under covr, or outside R CMD check. */
  awareOfCovr: string[];
  warningsFail: boolean;
  /** A shard may rightly have no test of a group. */
  isShard: boolean;
}

export interface Doubts {
  /** Groups that must run again in full. */
  groups: string[];
  /** Single files of other groups that must. */
  files: string[];
}

/** The groups with a result that would fail the step, or that ran no test. */
export function troubledGroups(findings: Findings, rules: DoubtRules): string[] {
  const counts = ({ level, file = '' }: Problem): boolean =>
    level === 'error' || rules.warningsFail || file.endsWith('.Rout.save');
  const tests = findings.tests.filter(({ problems }) => problems.some(counts));
  const problems = findings.problems.filter(counts);
  const troubled = [...tests, ...problems].map(({ group }) => group);
  if (rules.isShard) return unique(troubled);

  const withTests = new Set(findings.tests.map(({ group }) => group));
  const withFiles = [...findings.reached].filter(([, { matched }]) => matched > 0);
  const empty = withFiles.map(([name]) => name).filter((name) => !withTests.has(name));
  return unique([...empty, ...troubled]);
}

function filesThatRan({ tests, fileSeconds }: Findings): Set<string> {
  const scripts = tests.filter(({ kind }) => kind === 'script').flatMap(({ file }) => file ?? []);
  return new Set([...fileSeconds.keys(), ...scripts]);
}

export function doubtsAbout(findings: Findings, plan: Plan, rules: DoubtRules): Doubts {
  const planned = plan.groups.filter(({ skipped }) => !skipped).map(({ name }) => name);
  const all = unique([...planned, ...findings.reached.keys()]);
  const ran = filesThatRan(findings);
  const files = rules.awareOfCovr.filter((file) => ran.has(file));

  // A helper, a runner script or the package itself can change any test.
  const runners = plan.jobs.filter(({ role }) => role === 'runner').map(({ script }) => script);
  const isTestFile = (file: string): boolean =>
    ran.has(file) || /^(test|runit)/.test(posix.basename(file));
  const isShared = (file: string): boolean => runners.includes(file) || !isTestFile(file);
  if (rules.awareOfCovr.some(isShared)) return { groups: all, files };

  const groups = troubledGroups(findings, rules);
  if (findings.cutShort.has('')) groups.push(...all.filter((name) => !findings.reached.has(name)));
  return { groups, files };
}

export const hasDoubts = ({ groups, files }: Doubts): boolean => groups.length + files.length > 0;
