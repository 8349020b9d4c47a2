// A whole *.Rcheck directory.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { emptySide, SCRIPTS_GROUP, type Side } from '../model.js';
import { quote } from '../text/words.js';
import {
  installProblems,
  readSteps,
  savedOutputDifferences,
  type Step,
  stepProblems,
} from './check-log.js';
import { readLines } from './log-lines.js';
import { mergeSides } from './merge.js';
import type { Sources } from './source-finder.js';
import { readTestLog } from './test-log.js';

export interface CheckFiles {
  path: string;
  source: string;
  testLogs: string[];
}

/** The scripts that a green step names, for when their output was not kept. */
function scriptsOf({ lines }: Step, sources: Sources): Side {
  const names = lines.flatMap((line) => /^ {2}Running '(.*)'/.exec(line)?.[1] ?? []);
  return {
    ...emptySide(),
    groups: names.length > 0 ? [{ name: SCRIPTS_GROUP, scripts: [], seconds: 0 }] : [],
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

export function readCheck(
  { path, source, testLogs }: CheckFiles,
  sources: Sources,
): { side: Side; errors: string[] } {
  const [log, installLog] = ['00check.log', '00install.out'].map((name) =>
    existsSync(join(path, name)) ? readLines(join(path, name)) : undefined,
  );
  const logName = posix.join(source, '00check.log');
  const { steps, complete } = readSteps(log ?? [], logName);
  const sides = testLogs.map((file) =>
    readTestLog(readLines(join(path, file)), posix.join(source, file), sources, true),
  );
  const testsFailed = sides.some(({ tests }) => tests.some(({ status }) => status === 'failed'));
  const problems = steps.flatMap((step) => {
    if (/^(checking|running) tests\b(?! for unstated)/.test(step.title)) {
      if (testLogs.length === 0 && !step.level) sides.push(scriptsOf(step, sources));
      // The check's log keeps 13 lines of a failure; the script's own output has all of it.
      return [
        ...savedOutputDifferences(step, sources),
        ...(testsFailed && step.level === 'error' ? [] : stepProblems(step, sources)),
      ];
    }
    const notInstalled = step.level === 'error' && step.title.endsWith('can be installed');
    return notInstalled && installLog
      ? installProblems(installLog, sources)
      : stepProblems(step, sources);
  });
  const errors = complete
    ? []
    : [
        `${quote(logName)} is ${log ? 'empty or cut off' : 'missing'}, so the check did not finish. See the log of the step that ran it.`,
      ];
  return { side: mergeSides([...sides, { ...emptySide(), problems }], 'shares'), errors };
}
