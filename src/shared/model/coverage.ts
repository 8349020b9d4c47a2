// The package's code, and how often each part of it ran.
import * as v from 'valibot';
import { amount, count, label, line, path } from './fields.js';

/** A row of covr::tally_coverage(). */
export type CoverageRow = [line: number, functionName: string, hits: number];

/** What rows are made from, kept for merging. */
export type CoverageSpan = [
  firstLine: number,
  firstByte: number,
  lastLine: number,
  lastByte: number,
  functionName: string,
  hits: number,
];

/** A test file, and lines that it ran. */
export type RanBy = [testFile: string, lines: number[]];

const rowSchema: v.GenericSchema<CoverageRow> = v.tuple([line, label, amount]);
const spanSchema: v.GenericSchema<CoverageSpan> = v.tuple([
  line,
  count,
  line,
  count,
  label,
  amount,
]);
const ranBySchema: v.GenericSchema<RanBy> = v.tuple([path, v.array(line)]);

export const fileCoverageSchema = v.object({
  file: path,
  rows: v.array(rowSchema),
  spans: v.optional(v.array(spanSchema)),
  ranBy: v.optional(v.array(ranBySchema)),
});

/** A statement of a function, as it was built. */
export type Statement = [
  /** Stands for its text without layout. */
  hash: string,
  lines: number[],
  /** Null if covr does not count it. */
  hits: number | null,
  /** False if the hits are those of code around it or before it, so that it may not have run. */
  hasOwnCount: boolean,
];

const statementSchema: v.GenericSchema<Statement> = v.tuple([
  label,
  v.array(line),
  v.nullable(amount),
  v.boolean(),
]);

const routineSchema = v.object({
  name: label,
  statements: v.array(statementSchema),
  /** covr's rows give it these names: an alias, or a method's name without its class. */
  countedAs: v.optional(v.array(label)),
  /** A copy without covr's counters may run, as for a closure made in `local()`. */
  mayRunUncounted: v.optional(v.boolean()),
});

export const fileCodeSchema = v.object({
  file: path,
  routines: v.array(routineSchema),
  /** Of R code: hashes of the statements outside any function. */
  outside: v.optional(v.array(label)),
  /** Whether `# nocov` or `.covrignore` may keep some of it from being counted. */
  mayExclude: v.boolean(),
});

export type FileCoverage = v.InferOutput<typeof fileCoverageSchema>;
export type Routine = v.InferOutput<typeof routineSchema>;
export type FileCode = v.InferOutput<typeof fileCodeSchema>;
