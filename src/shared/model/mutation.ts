// The faults that were planted in the code, and what caught them.
import * as v from 'valibot';
import { count, label, line, path } from './fields.js';

/** The first kinds are the easiest to read, and the least likely to change nothing. */
export const FAULT_KINDS = [
  'error',
  'operator',
  'condition',
  'argument',
  'scale',
  'constant',
  'nothing',
  'boundary',
] as const;

const catcherSchema = v.object({ name: v.optional(label), file: path, line: v.optional(line) });

const mutantSchema = v.object({
  /** Its statement, in the head. */
  file: path,
  line,
  kind: v.picklist(FAULT_KINDS),
  from: label,
  to: label,
  /** The name of the argument that is dropped. */
  argument: v.optional(label),
  /**
   * `lost`: the base's tests catch it, and no test of the head does.
   * `missed`: it is in new code, and no test catches it. `uncaught`: neither side does.
   */
  outcome: v.picklist(['caught', 'lost', 'missed', 'uncaught']),
  /** The test that caught it: of the head, or for a lost one of the base. */
  by: v.optional(catcherSchema),
  /** Of a lost one: where the head has that test, or its file. */
  weakened: v.optional(catcherSchema),
});

export const mutationSchema = v.object({
  /** Those that were tried, with the clearest first. */
  mutants: v.array(mutantSchema),
  /** How many there were to try. Absent if none could be planted. */
  total: v.optional(count),
  /** Why not all were tried. */
  reason: v.optional(label),
  /** A group that was skipped, and that might have caught those that seem lost. */
  skippedGroup: v.optional(label),
});

export type Mutation = v.InferOutput<typeof mutationSchema>;
export type Mutant = v.InferOutput<typeof mutantSchema>;
export type Catcher = v.InferOutput<typeof catcherSchema>;

export const mutantsWith = (outcome: Mutant['outcome'], mutation: Mutation | undefined): Mutant[] =>
  mutation?.mutants.filter((mutant) => mutant.outcome === outcome) ?? [];

/** Without those that a skipped group might catch. */
export const lostMutants = (mutation: Mutation | undefined): Mutant[] =>
  mutation?.skippedGroup === undefined ? mutantsWith('lost', mutation) : [];
