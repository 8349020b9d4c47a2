// What is read from the source of a package's tests, whether or not they run.
import * as v from 'valibot';
import { count, label, line, path } from './fields.js';

/** A test's call into the package, and the package's functions that its statement uses. */
export type PackageCall = [code: string, functions: string[]];

const nameFactsSchema = v.object({
  isData: v.optional(v.boolean()),
  /** In a project: where it is defined, from the project. */
  file: v.optional(path),
  /** Of a function. */
  arguments: v.optional(v.array(label)),
  /** It hands `...` on, so it may take arguments that it does not name. */
  passesDots: v.optional(v.boolean()),
  /** The package's names that its code has. */
  uses: v.optional(v.array(label)),
  /** Those of its strings that are classes with a method in the package. */
  classes: v.optional(v.array(label)),
  /** It is another name, often a deprecated one, for what it uses. */
  isAlias: v.optional(v.boolean()),
  /** A short hash of each statement. */
  statements: v.optional(v.array(label)),
});

export type NameFacts = v.InferOutput<typeof nameFactsSchema>;

/** A name that the package defines, and what stands for its value. Older runs have no facts. */
export type PackageName = [name: string, hash: string, facts?: NameFacts];

const callSchema: v.GenericSchema<PackageCall> = v.tuple([label, v.array(label)]);
const nameSchema: v.GenericSchema<PackageName> = v.union([
  v.tuple([label, label, nameFactsSchema]),
  v.strictTuple([label, label]),
]);

/** Lines of a function that are written as checks, where the framework does not look for any. */
const ignoredChecksSchema = v.object({ file: path, line, count, name: v.optional(label) });

export type IgnoredChecks = v.InferOutput<typeof ignoredChecksSchema>;

/** A test as it is written in the source, whether or not it ran. */
const definitionSchema = v.object({
  group: label,
  file: path,
  line: v.optional(line),
  name: v.optional(label),
  body: label,
  /** As `body`, but the same with other braces. */
  shape: v.optional(label),
  /** The names and constants of its body, with spaces between. Absent if there are very many. */
  words: v.optional(label),
  calls: v.optional(v.array(callSchema)),
  /** Calls that a helper checks, or that are checked and also go into other calls. */
  innerCalls: v.optional(v.array(label)),
  /** Calls whose results only go into other calls. */
  inputCalls: v.optional(v.array(label)),
  /** Its file draws random numbers or reads the clock, so its name may differ from run to run. */
  usesChance: v.optional(v.boolean()),
  /** Those of the functions that it calls or holds. */
  ignoredChecks: v.optional(v.array(ignoredChecksSchema)),
});

/** The fields of a side that hold it. */
export const writtenFields = {
  definitions: v.array(definitionSchema),
  /** What scripts and test files do outside any test. */
  looseCode: v.optional(v.array(definitionSchema)),
  packageNames: v.optional(v.array(nameSchema)),
  /** A project's files that do not parse, from the project. What they define is unknown. */
  unparsedFiles: v.optional(v.array(path)),
};

export type Definition = v.InferOutput<typeof definitionSchema>;
