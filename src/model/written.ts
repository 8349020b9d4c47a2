// What is read from the source of a package's tests, whether or not they run.
import * as v from 'valibot';
import { label, line, path } from './fields.js';

/** A test's call into the package, and the package's functions that its statement uses. */
export type PackageCall = [code: string, functions: string[]];

/** A name that the package defines, and what stands for its value. */
export type PackageName = [name: string, hash: string];

const callSchema: v.GenericSchema<PackageCall> = v.tuple([label, v.array(label)]);
const nameSchema: v.GenericSchema<PackageName> = v.tuple([label, label]);

/** A test as it is written in the source, whether or not it ran. */
const definitionSchema = v.object({
  group: label,
  file: path,
  line: v.optional(line),
  name: v.optional(label),
  body: label,
  calls: v.optional(v.array(callSchema)),
  /** Calls whose results only go into other calls. */
  innerCalls: v.optional(v.array(label)),
  /** Its file draws random numbers or reads the clock, so its name may differ from run to run. */
  usesChance: v.optional(v.boolean()),
});

/** The fields of a side that hold it. */
export const writtenFields = {
  definitions: v.array(definitionSchema),
  /** What scripts and test files do outside any test. */
  looseCode: v.optional(v.array(definitionSchema)),
  packageNames: v.optional(v.array(nameSchema)),
};

export type Definition = v.InferOutput<typeof definitionSchema>;
