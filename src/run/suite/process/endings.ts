// Says how an R process ended, when that was not by finishing its script.
import { describeExit } from '../../../shared/launch/r-platform.js';
import type { Place, Problem, Test } from '../../../shared/model.js';
import type { Finished } from '../../../shared/system/process.js';
import { cleanText } from '../../../shared/text/clean.js';
import { lastLines, plural } from '../../../shared/text/words.js';
import type { Pass } from '../pass.js';
import { contextOf, fullMessage } from './messages.js';
import type { Watch } from './watch.js';

const CANCELLED = 'The run was cancelled';
const SHOWN_LINES = 15;
const ECHOED_CODE = /^[>+]( |$)/;

export interface Ended {
  watch: Watch;
  exit: Finished;
}

export interface ScriptFailure {
  place: Place;
  message: string;
  backtrace?: string[];
}

/** `what` is the thing that was running. */
export function describeInterruption(
  { r, timeoutMinutes }: Pick<Pass, 'r' | 'timeoutMinutes'>,
  { watch, exit }: Ended,
  what: string,
): string {
  if (r.signal.aborted) return `${CANCELLED} while ${what} was running.`;
  if (watch.timedOut) {
    return (
      `The group ran out of time after ${plural(timeoutMinutes, 'minute')}, ` +
      `while ${what} was running. Raise \`timeout\` if the group needs longer.`
    );
  }
  if (watch.deadWorker) {
    const cause = cleanText(watch.deadWorker.message);
    return `A worker process ended while ${what} was running.\n${cause}`;
  }
  const ending = `${describeExit(exit)} while ${what} was running.`;
  const output = watch.output.lastLines.join('\n').trim();
  return output ? `${ending}\nThe last output:\n${output}` : ending;
}

/** A package's own harness often prints its failures, and then stops with "see above". */
function printedBeforeError({ output }: Watch): string {
  const errorAt = output.lastLines.findLastIndex((line) => /^Error( in |:)/.test(line));
  const before = errorAt < 0 ? output.lastLines : output.lastLines.slice(0, errorAt);
  const printed = before.filter((line) => !ECHOED_CODE.test(line));
  return lastLines(printed.join('\n'), SHOWN_LINES).trim();
}

/** Why a script ended badly outside any framework, and where. */
export function scriptFailure(pass: Pass, ended: Ended): ScriptFailure {
  const { watch, exit } = ended;
  const error = exit.signal ? undefined : watch.scriptError;
  const seen = pass.places.check(error?.place);
  const place = seen.file === undefined ? watch.scriptPlace : seen;
  if (error) {
    const { backtrace } = contextOf(error, pass.logs.mask);
    return { place, message: fullMessage(error, pass, printedBeforeError(watch)), backtrace };
  }
  return { place, message: describeInterruption(pass, ended, 'this script') };
}

const isCancellation = ({ message }: Problem): boolean => message.startsWith(CANCELLED);

/** A test that was running when the job was cancelled has neither passed nor failed. */
export function withoutCancellation(test: Test): Test {
  if (!test.problems.some(isCancellation)) return test;
  const problems = test.problems.map((problem): Problem => {
    return isCancellation(problem) ? { ...problem, level: 'warning' } : problem;
  });
  if (problems.some(({ level }) => level === 'error')) return { ...test, problems };
  return { ...test, problems, status: 'skipped', reason: CANCELLED };
}

/** Whether a failure is a crash, a hang or an early exit, as `describeInterruption` words them. */
export const isInterruption = (message: string): boolean =>
  /^(R |A worker |The (group|run) ).* while .* was running\./.test(message);
