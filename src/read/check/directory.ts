// A whole *.Rcheck directory.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { mergeSides } from '../../compare/merge-sides.js';
import { CHECK_TITLE, emptySide, type Problem, type Side } from '../../shared/model.js';
import { number, plural, quote } from '../../shared/text/words.js';
import { UserError } from '../../shared/user-error.js';
import type { Found } from '../found.js';
import { readLines } from '../log-lines.js';
import type { Sources } from '../source-finder.js';
import { installProblems, stepProblems } from './log.js';
import { savedOutputDifferences } from './saved-output.js';
import { hasFailedTest, readScripts } from './scripts.js';
import { readSteps, type Step } from './steps.js';
import { untestedWarnings } from './untested.js';

const MOST_FINDINGS = 10_000;

function linesIfPresent(path: string): Iterable<string> | undefined {
  return existsSync(path) ? readLines(path) : undefined;
}

const runsTests = ({ title }: Step): boolean =>
  /^(checking|running) tests\b(?! for unstated)/.test(title);

const failedToInstall = ({ title, level }: Step): boolean =>
  level === 'error' && title.endsWith('can be installed');

function unfinishedError(logName: string, logExists: boolean): string {
  const state = logExists ? 'empty or cut off' : 'missing';
  return (
    `${quote(logName)} is ${state}, so the check did not finish. ` +
    'See the log of the step that ran it.'
  );
}

function tooManyFindings(logName: string): UserError {
  return new UserError(
    `${quote(logName)} has more than ${number(MOST_FINDINGS)} findings. Fix the first ones.`,
  );
}

/** So that accepting the NOTEs that were read does not accept one that was not. */
function unreadNote(count: number, logName: string): Problem {
  const message = `R counts ${plural(count, 'more NOTE')} than we could find in ${logName}.`;
  return { level: 'notice', title: `${CHECK_TITLE}checking the status`, message };
}

export async function readCheck(
  check: Found,
  sources: Sources,
): Promise<{ side: Side; errors: string[] }> {
  const log = linesIfPresent(join(check.path, '00check.log'));
  const installLog = linesIfPresent(join(check.path, '00install.out'));
  const logName = posix.join(check.source, '00check.log');
  const { steps, complete, unreadNotes } = readSteps(log ?? [], logName);
  const sides = await readScripts(check, steps.filter(runsTests), sources);
  const testsFailed = sides.some(hasFailedTest);

  function problemsOf(step: Step): Problem[] {
    if (failedToInstall(step) && installLog) return installProblems(installLog, sources);
    const { differences, rest } = savedOutputDifferences(step, sources);
    // The check's log keeps 13 lines of a failure; the script's own output has all of it.
    const isTold =
      step.level === 'error'
        ? runsTests(step) && testsFailed
        : step.level === 'notice' && differences.length > 0 && rest.join('').trim() === '';
    if (isTold) return differences;
    return [...differences, ...stepProblems({ ...step, lines: rest }, sources)];
  }

  let problems: Problem[] = [];
  for (const step of steps) {
    problems = problems.concat(problemsOf(step));
    if (problems.length > MOST_FINDINGS) throw tooManyFindings(logName);
  }
  if (unreadNotes > 0) problems.push(unreadNote(unreadNotes, logName));
  const groups = sides.flatMap((side) => side.groups);
  const hasError = testsFailed || problems.some(({ level }) => level === 'error');
  if (complete && !hasError) problems.push(...untestedWarnings(groups, sources));
  sides.push({ ...emptySide(), problems });

  const errors = complete ? [] : [unfinishedError(logName, log !== undefined)];
  return { side: mergeSides(sides, 'shares'), errors };
}
