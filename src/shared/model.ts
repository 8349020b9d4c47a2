// The facts of a run, as stored in report.json and in the cache. Everything shown to the user is
// derived from them. They may come from a fork's artifact, so the types are those of the schemas
// that check them.
import * as v from 'valibot';
import { fileCodeSchema, fileCoverageSchema } from './model/coverage.js';
import { crossingSchema } from './model/crossing.js';
import { amount, commit, count, label, line, path } from './model/fields.js';
import { type Gates, gatesSchema } from './model/gates.js';
import { mutationSchema } from './model/mutation.js';
import { problemSchema } from './model/problem.js';
import { writtenFields } from './model/written.js';
import { quote } from './text/words.js';

export * from './model/coverage.js';
export * from './model/crossing.js';
export * from './model/gates.js';
export * from './model/mutation.js';
export * from './model/problem.js';
export * from './model/written.js';

export const FORMAT_VERSION = 1;

const codeLineSchema = v.object({ file: path, line, function: v.optional(label) });

const testSchema = v.object({
  group: label,
  name: label,
  /**
   * `code` is named after its code and `script` after its file.
   * `outside` is an error or skip outside any test.
   */
  kind: v.picklist(['named', 'code', 'script', 'outside']),
  file: v.optional(path),
  line: v.optional(line),
  /** The test file that ran it, if it is written in another. */
  via: v.optional(path),
  status: v.picklist(['passed', 'failed', 'skipped']),
  checks: count,
  /** The framework's own count, if that differs: it takes a whole snapshot for one. */
  frameworkChecks: v.optional(count),
  /** Of a `script`: it is a test file's checks outside any test, and they were counted. */
  isLooseChecks: v.optional(v.boolean()),
  /** Why it was skipped, or for loose checks why the rest of their file was. */
  reason: v.optional(label),
  problems: v.array(problemSchema),
  seconds: v.optional(amount),
  /** Of a failed test, if there is a base: whether the same checks fail there. */
  origin: v.optional(v.picklist(['new', 'old'])),
  /** Its origin is `new` only for lack of proof: the base could not show whether it fails there. */
  isUnjudged: v.optional(v.boolean()),
  /** It failed under covr, and then passed both without and with it. */
  passedAgain: v.optional(v.boolean()),
  /** Of a failed test: some of the changed lines that it ran. Absent if that is not known. */
  ranChanged: v.optional(v.array(codeLineSchema)),
  /** Of a failed test: some of the changed lines that covr cannot see running. */
  mayHaveRun: v.optional(v.array(codeLineSchema)),
});

const skipSchema = v.object({
  cause: v.picklist(['slow', 'condition', 'guard', 'ignored', 'filter']),
  reason: label,
  remedy: label,
});

const groupSchema = v.object({
  name: label,
  dir: v.optional(path),
  framework: v.optional(label),
  scripts: v.array(path),
  seconds: amount,
  skipped: v.optional(skipSchema),
  /** Passes that a log counts but does not name. */
  unlistedPasses: v.optional(count),
});

export const sideSchema = v.object({
  groups: v.array(groupSchema),
  tests: v.array(testSchema),
  /** Problems that belong to no test. */
  problems: v.array(problemSchema),
  ...writtenFields,
  coverage: v.optional(v.array(fileCoverageSchema)),
  code: v.optional(v.array(fileCodeSchema)),
  /** Files and directories whose run ended early. */
  cutShort: v.array(path),
});

/** As in `git diff -U0`. */
export type Hunk = [oldStart: number, oldCount: number, newStart: number, newCount: number];

const hunkSchema: v.GenericSchema<Hunk> = v.tuple([count, count, count, count]);

const changeSchema = v.object({
  from: v.optional(path),
  to: v.optional(path),
  hunks: v.array(hunkSchema),
});

const packageRunSchema = v.object({
  version: v.literal(FORMAT_VERSION),
  name: label,
  /**
   * `tested` is what ran; `head` is what GitHub shows, which for a pull request is not the merge
   * commit.
   */
  commits: v.object({
    tested: v.optional(commit),
    head: v.optional(commit),
    base: v.optional(commit),
  }),
  /** Of the package or project, from the repository's root. Older reports lack it. */
  directory: v.optional(path),
  packageName: v.optional(label),
  head: sideSchema,
  base: v.optional(sideSchema),
  /** The base's results in this job for files that fail in the head, if `base` lacks them. */
  baseSample: v.optional(v.array(testSchema)),
  /** What is read from the source of the sample's tests, if there is no `base` that has it. */
  baseWritten: v.optional(v.object(writtenFields)),
  /** What the change does that may break the base in this job. Each completes "This change …". */
  baseUnfaithful: v.optional(v.array(label)),
  /** The run ended before failures could be told apart. */
  wasCancelled: v.optional(v.boolean()),
  /** The `retries` input. Absent in logs and in the first reports, which have no failure keys. */
  retries: v.optional(count),
  /** From the base to what was tested. */
  changes: v.optional(v.array(changeSchema)),
  /** From what was tested to the head. */
  toHead: v.array(changeSchema),
  /** Files that GitHub cannot show: made by a build or an earlier step, or links to `target`. */
  unshown: v.optional(v.array(v.object({ file: path, target: v.optional(path) }))),
  /** Functions whose lines differed between two runs of the same code. */
  varying: v.optional(v.array(v.object({ file: path, function: label }))),
  /** Absent if crossing was off, or a test newly failed. */
  crossing: v.optional(crossingSchema),
  /** Absent if `mutation` was off. */
  mutation: v.optional(mutationSchema),
  /** How long each test file of the head took. */
  fileSeconds: v.optional(v.array(v.tuple([path, amount]))),
  /** The times of the head are those of a run under covr, which is slower. */
  isTimedUnderCovr: v.optional(v.boolean()),
  /** What ran again and why, and what else took the time. */
  waits: v.optional(v.array(label)),
  gates: gatesSchema,
  /** Shards of one suite have the same `suite`. */
  shard: v.optional(v.object({ index: line, total: v.pipe(line, v.maxValue(256)), suite: label })),
  /** Why the run could not give a verdict. Any of these fails the step. */
  errors: v.array(label),
  notes: v.array(label),
  /** Notes on what the change did not cause. They are folded, unless they explain a new failure. */
  asides: v.optional(v.array(v.object({ text: label, explainsFailure: v.optional(v.boolean()) }))),
  /** What was tested has edits that are in no commit. It is known only if there is a base. */
  hasUncommittedEdits: v.optional(v.boolean()),
  hasSnapshotPatch: v.boolean(),
  /** Whether R CMD check's log was read. */
  hasCheck: v.optional(v.boolean()),
  /** The terminal command made it, so it has annotated nothing. */
  isFromTerminal: v.optional(v.boolean()),
});

export const runSchema = v.object({
  ...packageRunSchema.entries,
  /** If results of several packages were merged: the run of each. The verdict is from these. */
  packages: v.optional(v.pipe(v.array(packageRunSchema), v.minLength(2), v.maxLength(2000))),
});

export type Test = v.InferOutput<typeof testSchema>;
export type Skip = v.InferOutput<typeof skipSchema>;
export type Group = v.InferOutput<typeof groupSchema>;
export type CodeLine = v.InferOutput<typeof codeLineSchema>;
export type Side = v.InferOutput<typeof sideSchema>;
export type Aside = NonNullable<Run['asides']>[number];
export type Change = v.InferOutput<typeof changeSchema>;
export type Run = v.InferOutput<typeof runSchema>;

export const SCRIPTS_GROUP = 'scripts';

export const emptySide = (): Side => ({
  groups: [],
  tests: [],
  problems: [],
  definitions: [],
  cutShort: [],
});

export const emptyRun = (name: string, gates: Gates): Run => ({
  version: FORMAT_VERSION,
  name,
  commits: {},
  head: emptySide(),
  toHead: [],
  gates,
  errors: [],
  notes: [],
  hasSnapshotPatch: false,
});

export const isFlaky = ({ problems }: Test): boolean => problems.some((problem) => problem.isFlaky);

export const hasFailed = ({ status }: Test): boolean => status === 'failed';

/** A test that ran to a result: no skip, and no error outside any test. */
export const isRealResult = ({ kind, status }: Test): boolean =>
  kind !== 'outside' && status !== 'skipped';

/** Both names of each file that is renamed. */
export const changedPaths = (changes: Change[]): string[] =>
  changes.flatMap(({ from, to }) => [from, to]).filter((path) => path !== undefined);

/** A single shard has seen only part of the tests, so it has no figures. */
export const isPartial = ({ shard }: Run): boolean => shard !== undefined && shard.total > 1;

/** The head's name of each file, or the base's if it is deleted. */
export const latestPaths = (changes: Change[]): string[] =>
  changes.flatMap(({ from, to }) => to ?? from ?? []);

export const whyGroupWasSkipped = (name: string, { reason, remedy }: Omit<Skip, 'cause'>): string =>
  `The group ${quote(name)} was skipped: ${reason}. ${remedy}`;
