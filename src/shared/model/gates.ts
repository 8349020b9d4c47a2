// What the user has asked to fail the step.
import * as v from 'valibot';
import { percentField } from './fields.js';

export const FAIL_ON = [
  'failures',
  'new-failures',
  'warnings',
  'notes',
  'lost-coverage',
  'lost-tests',
  'lost-mutants',
  'unchecked',
  'never',
] as const;

export const gatesSchema = v.object({
  failOn: v.array(v.picklist(FAIL_ON)),
  minCoverage: v.optional(percentField),
  minPatchCoverage: v.optional(percentField),
});

export type Gates = v.InferOutput<typeof gatesSchema>;
