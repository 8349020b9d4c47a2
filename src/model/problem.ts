// A failure, a warning or a note, and its place.
import * as v from 'valibot';
import { label, place } from './fields.js';

export const problemSchema = v.object({
  ...place,
  level: v.picklist(['error', 'warning', 'notice']),
  title: label,
  message: label,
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
});

export type Problem = v.InferOutput<typeof problemSchema>;
export type Place = Pick<Problem, 'file' | 'line' | 'endLine'>;
export type Level = Problem['level'];
