// A whole *.Rcheck directory.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { emptySide, type Problem, SCRIPTS_GROUP, type Side } from '../../model.js';
import { quote } from '../../text/words.js';
import { installProblems, savedOutputDifferences, stepProblems } from './log.js';
import { readSteps, type Step } from './steps.js';
import { readLines } from '../log-lines.js';
import { mergeSides } from '../merge-sides.js';
import type { Sources } from '../source-finder.js';
import { readTestLog } from '../test-log.js';
import { untestedWarnings } from './untested.js';

export interface CheckFiles {
  path: string;
  source: string;
  testLogs: string[];
}

function linesIfPresent(path: string): Iterable<string> | undefined {
  return existsSync(path) ? readLines(path) : undefined;
}

const runsTests = ({ title }: Step): boolean =>
  /^(checking|running) tests\b(?! for unstated)/.test(title);

const failedToInstall = ({ title, level }: Step): boolean =>
  level === 'error' && title.endsWith('can be installed');

const hasFailedTest = ({ tests }: Side): boolean => tests.some(({ status }) => status === 'failed');

/** The scripts that a green step names, for when their output was not kept. */
function passedScripts(lines: string[], sources: Sources): Side {
  const names = lines.flatMap((line) => /^ {2}Running '(.*)'/.exec(line)?.[1] ?? []);
  if (names.length === 0) return emptySide();
  return {
    ...emptySide(),
    groups: [{ name: SCRIPTS_GROUP, scripts: [], seconds: 0 }],
    tests: names.map((name) => ({
      group: SCRIPTS_GROUP,
      name,
      kind: 'script',
      ...sources.find(name, undefined, ['tests']),
      status: 'passed',
      checks: 1,
      problems: [],
    })),
  };
}

function testStepProblems(step: Step, testsFailed: boolean, sources: Sources): Problem[] {
  const differences = savedOutputDifferences(step.lines, sources);
  // The check's log keeps 13 lines of a failure; the script's own output has all of it.
  if (testsFailed && step.level === 'error') return differences;
  return [...differences, ...stepProblems(step, sources)];
}

function unfinishedError(logName: string, logExists: boolean): string {
  const state = logExists ? 'empty or cut off' : 'missing';
  return (
    `${quote(logName)} is ${state}, so the check did not finish. ` +
    'See the log of the step that ran it.'
  );
}

export function readCheck(
  { path, source, testLogs }: CheckFiles,
  sources: Sources,
): { side: Side; errors: string[] } {
  const log = linesIfPresent(join(path, '00check.log'));
  const installLog = linesIfPresent(join(path, '00install.out'));
  const logName = posix.join(source, '00check.log');
  const { steps, complete } = readSteps(log ?? [], logName);

  const sides = testLogs.map((file) =>
    readTestLog(readLines(join(path, file)), posix.join(source, file), sources, true),
  );
  if (testLogs.length === 0) {
    const greenTestSteps = steps.filter((step) => runsTests(step) && !step.level);
    sides.push(...greenTestSteps.map(({ lines }) => passedScripts(lines, sources)));
  }

  const testsFailed = sides.some(hasFailedTest);
  const problems = steps.flatMap((step) => {
    if (runsTests(step)) return testStepProblems(step, testsFailed, sources);
    if (failedToInstall(step) && installLog) return installProblems(installLog, sources);
    return stepProblems(step, sources);
  });
  const ranTests = sides.some(({ groups }) => groups.length > 0);
  const hasError = problems.some(({ level }) => level === 'error');
  if (complete && !ranTests && !hasError) problems.push(...untestedWarnings(sources));
  sides.push({ ...emptySide(), problems });

  const errors = complete ? [] : [unfinishedError(logName, log !== undefined)];
  return { side: mergeSides(sides, 'shares'), errors };
}
