// The NOTEs of R CMD check.
import { unique } from '../collections.js';
import type { Problem, Run } from '../model.js';

export const isCheckNote = ({ level, title }: Problem): boolean =>
  level === 'notice' && title.startsWith('R CMD check: ');

/** As R counts them: one for each step, however many places it names. */
export function countCheckNotes({ head, hasCheck }: Run): number | undefined {
  const titles = unique(head.problems.filter(isCheckNote).map(({ title }) => title));
  return hasCheck === true || titles.length > 0 ? titles.length : undefined;
}
