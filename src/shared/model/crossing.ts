// What became of each side's changed tests when they ran on the other side's code.
import * as v from 'valibot';
import { label, line, path } from './fields.js';

const placeSchema = v.object({ file: path, line: v.optional(line) });

/** Only `behaviour` shows that the code does something else now. The others have plainer causes. */
const FAILURE_KINDS = [
  'behaviour',
  'snapshot',
  'wording',
  'missing-name',
  'internal',
  'no-end',
  'unsteady',
] as const;

const crossedTestSchema = v.object({
  name: label,
  /** Its place on its own side. */
  ...placeSchema.entries,
  /** Of a test of the base: where the head has it, if it does. */
  now: v.optional(placeSchema),
  /** Absent if it passes. `line` is that of the check. */
  failure: v.optional(
    v.object({ kind: v.picklist(FAILURE_KINDS), message: label, line: v.optional(line) }),
  ),
});

export const crossingSchema = v.object({
  /** The head's new and edited tests, on the base's code. Absent if they could not be run. */
  newTests: v.optional(v.array(crossedTestSchema)),
  /** The base's edited and deleted tests, on the head's code. Absent if they could not be run. */
  oldTests: v.optional(v.array(crossedTestSchema)),
  /** What kept tests from being crossed. */
  notes: v.array(label),
});

export type Crossing = v.InferOutput<typeof crossingSchema>;
export type CrossedTest = v.InferOutput<typeof crossedTestSchema>;
export type FailureKind = (typeof FAILURE_KINDS)[number];

export const showsOtherBehaviour = ({ failure }: CrossedTest): boolean =>
  failure?.kind === 'behaviour';

export const failsBefore = ({ failure }: CrossedTest): boolean =>
  failure !== undefined && failure.kind !== 'unsteady';
