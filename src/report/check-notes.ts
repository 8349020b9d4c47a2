// The NOTEs of R CMD check.
import { unique } from '../collections.js';
import type { Problem, Run } from '../model.js';
import { CHECK_TITLE, isCheckNote } from '../model/problem.js';
import { number } from '../text/words.js';

const MOST_LINES = 50;
/** A place at the end, which the next edit would move. */
const POSITION = / \([^()]{0,500}\d:\d[^()]{0,500}\)$| \([^()]{1,500}:\d+(?:-\d+)?\)$/;

/** A saved report may claim anything, and only a NOTE can be accepted. */
export const isAcceptedNote = (problem: Problem): boolean =>
  isCheckNote(problem) && problem.isAccepted === true && problem.fails !== true;

const openNotes = ({ head }: Run): Problem[] =>
  head.problems.filter((problem) => isCheckNote(problem) && !isAcceptedNote(problem));

/** As R counts them: one for each step, however many places it names. */
export function countCheckNotes(run: Run): number | undefined {
  const titles = unique(openNotes(run).map(({ title }) => title));
  const isKnown = run.hasCheck === true || run.head.problems.some(isCheckNote);
  return isKnown ? titles.length : undefined;
}

function acceptingLine({ title, finding }: Problem): string {
  if (!finding) return title.slice(CHECK_TITLE.length);
  const { message, name } = finding;
  return (name === undefined ? message : `${message} ${name}`).replace(POSITION, '');
}

/** Follows the sentence of a failed `fail-on: notes`. */
export function howToAccept(run: Run): string {
  const lines = unique(openNotes(run).map(acceptingLine));
  const shown = lines.slice(0, MOST_LINES);
  if (lines.length > shown.length) shown.push(`… and ${number(lines.length - shown.length)} more`);
  return [' To live with a finding, add its line to `accept-notes`:', ...shown].join('\n');
}
