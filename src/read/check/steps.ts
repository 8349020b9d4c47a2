// Divides 00check.log into the steps of R CMD check.
import type { Level } from '../../shared/model.js';
import { number, quote } from '../../shared/text/words.js';
import { UserError } from '../../shared/user-error.js';

const LEVELS: Record<string, Level | undefined> = {
  ERROR: 'error',
  WARNING: 'warning',
  NOTE: 'notice',
};
const STEP = /^\*{1,2} ((?:checking|running|re-building) .{0,300}?) \.\.\.(.*)$/;
const RESULT = /^ *(?:\[[^\]]*\] )?(OK|NOTE|WARNING|ERROR|SKIPPED|INFO)$/;
/** R prints these between steps. */
const REMARK =
  /^\*{1,2} (?:used|using|this is|package encoding|loading checks|skipping|will not attempt)\b/;
const ENDING = /^(Status: |\* DONE$)/;
const MOST_STEPS = 1000;
const MOST_LINES = 2000;

export interface Step {
  title: string;
  level?: Level;
  lines: string[];
}

/** Keeps the start and the end of a long output, since the cause may be at either. */
export function keepLine(lines: string[], line: string): void {
  lines.push(line);
  if (lines.length > 2 * MOST_LINES) lines.splice(MOST_LINES / 2, MOST_LINES, '…');
}

/** Sets the step's level if `text` is its result, and says whether it was. */
function takeResult(step: Step, text: string): boolean {
  const result = RESULT.exec(text)?.[1];
  if (result === undefined) return false;
  step.level = LEVELS[result];
  return true;
}

function tooManySteps(source: string): UserError {
  return new UserError(
    `${quote(source)} has more than ${number(MOST_STEPS)} steps. ` +
      'Give `results` the log of one check.',
  );
}

function isComplete(steps: Step[], ending: string): boolean {
  if (steps.length === 0 || !ending.startsWith('Status')) return false;
  // A status that counts more than we found means that part of the log is missing or unread.
  const counted = ['ERROR', 'WARNING'].filter((word) => ending.includes(word));
  return counted.every((word) => steps.some(({ level }) => level === LEVELS[word]));
}

function unreadNotes(steps: Step[], ending: string): number {
  const counted = Number(/ (\d{1,9}) NOTE/.exec(ending)?.[1] ?? 0);
  return Math.max(counted - steps.filter(({ level }) => level === 'notice').length, 0);
}

export function readSteps(
  lines: Iterable<string>,
  source: string,
): { steps: Step[]; complete: boolean; unreadNotes: number } {
  const steps: Step[] = [];
  let current: Step | undefined;
  let hasResult = false;
  let ending = '';
  for (const line of lines) {
    const [, title, afterDots = ''] = STEP.exec(line) ?? [];
    if (title !== undefined) {
      current = { title, lines: [] };
      steps.push(current);
      if (steps.length > MOST_STEPS) throw tooManySteps(source);
      hasResult = takeResult(current, afterDots);
      ending = '';
    } else if (ENDING.test(line)) {
      current = undefined;
      ending = line;
    } else if (current && !hasResult && takeResult(current, line)) {
      hasResult = true;
    } else if (current && !REMARK.test(line)) {
      keepLine(current.lines, line);
    }
  }
  return { steps, complete: isComplete(steps, ending), unreadNotes: unreadNotes(steps, ending) };
}
