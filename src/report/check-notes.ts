// The NOTEs of R CMD check.
import { unique } from '../shared/collections.js';
import { CHECK_TITLE, isCheckNote, type Problem, type Run } from '../shared/model.js';
import { number } from '../shared/text/words.js';

const MOST_LINES = 50;
/** A place in brackets, such as "(R/a.R:12)" or "(3:14)". */
const POSITION = /^ \(\S*:\d{1,9}(?:-\d{1,9})?\)$/;
const VIGNETTE = /(?:re-building|vignette|code in) '[^']{1,200}'/;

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

/** It leaves out the sizes and places that the next commit would change. */
function acceptingLine({ title, finding, failedPart }: Problem): string {
  if (!finding || title.endsWith('package size')) return title.slice(CHECK_TITLE.length);
  const { message, name } = finding;
  if (failedPart === 'vignette') return VIGNETTE.exec(message)?.[0] ?? message;
  const text = name === undefined ? message : `${message} ${name}`.trim();
  const end = text.lastIndexOf(' (');
  // A list's heading must keep its item, or it would accept the whole list.
  const itemStart = name === undefined ? 0 : message.length;
  return end > itemStart && POSITION.test(text.slice(end)) ? text.slice(0, end) : text;
}

/** Follows the sentence of a failed `fail-on: notes`. */
export function howToAccept(run: Run): string {
  const lines = unique(openNotes(run).map(acceptingLine));
  const shown = lines.slice(0, MOST_LINES);
  if (lines.length > shown.length) shown.push(`… and ${number(lines.length - shown.length)} more`);
  return [' To accept a NOTE, add its line to `accept-notes`:', ...shown].join('\n');
}
