// A failure, a warning or a note, and its place.
import * as v from 'valibot';
import { label, place } from './fields.js';

export const problemSchema = v.object({
  ...place,
  level: v.picklist(['error', 'warning', 'notice']),
  title: label,
  message: label,
  /** These two help to read a failure, and play no part in telling failures apart. */
  printed: v.optional(label),
  backtrace: v.optional(v.array(label)),
  /** A warning that fails the step, as R CMD check's do. */
  fails: v.optional(v.boolean()),
  /** Its failure key, by which the same problem is found at the base. */
  sign: v.optional(label),
  /** The base has it too. */
  isOld: v.optional(v.boolean()),
  /** The same check fails at the base, with this other message. */
  baseMessage: v.optional(label),
  /** It was a failure, of a test that passed when it was retried. */
  isFlaky: v.optional(v.boolean()),
  /** What R CMD check could not run, apart from tests. */
  failedPart: v.optional(v.picklist(['example', 'vignette'])),
  /** Of a NOTE: the text that `accept-notes` is matched with. `name` is the item of a list. */
  finding: v.optional(v.object({ message: label, name: v.optional(label) })),
  /** A NOTE that `accept-notes` lets pass. */
  isAccepted: v.optional(v.boolean()),
});

export type Problem = v.InferOutput<typeof problemSchema>;
export type Place = Pick<Problem, 'file' | 'line' | 'endLine'>;
export type Level = Problem['level'];

/** Stands before the heading of a step of R CMD check, in a problem's title. */
export const CHECK_TITLE = 'R CMD check: ';

/** A difference from saved output is our warning on any R, and a NOTE too where R says so. */
export function isCheckNote({ level, title, finding }: Problem): boolean {
  const isNote = level === 'notice' || (level === 'warning' && finding !== undefined);
  return isNote && title.startsWith(CHECK_TITLE);
}

/** It was an error, and not a check that came out false. */
export const wasRaised = (message = ''): boolean => /^Error\b/.test(message);

/** The failure key is stored as `sign`. */
export const failureKeyOf = ({ sign }: Problem): string | undefined => sign;

export function withFailureKey<T extends Problem>(problem: T, failureKey: string | undefined): T {
  return { ...problem, sign: failureKey };
}
