// The facts of a run, as stored in report.json and in the cache. Everything shown to the user is
// derived from them. They may come from a fork's artifact, so the types are those of the schemas
// that check them.
import * as v from 'valibot';

export const FORMAT_VERSION = 1;

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const amount = v.pipe(v.number(), v.finite(), v.minValue(0));
const line = v.pipe(count, v.minValue(1));
const label = v.pipe(v.string(), v.maxLength(100_000));
const commit = v.pipe(v.string(), v.regex(/^[0-9a-f]{40,64}$/));
const path = v.pipe(
  v.string(),
  v.maxLength(4096),
  v.check((text) => !/^\/|(^|\/)\.\.(\/|$)/.test(text), 'Expected a path inside the repository'),
);
const percentage = v.pipe(amount, v.maxValue(100));

const place = { file: v.optional(path), line: v.optional(line), endLine: v.optional(line) };

const problemSchema = v.object({
  ...place,
  level: v.picklist(['error', 'warning', 'notice']),
  title: label,
  message: label,
  /** A warning that fails the step, as R CMD check's do. */
  fails: v.optional(v.boolean()),
  /** Stands for the check and the gist of the message, to find the same problem at the base. */
  sign: v.optional(label),
  /** The base has it too. */
  isOld: v.optional(v.boolean()),
  /** It was a failure, of a test that passed when it was retried. */
  isFlaky: v.optional(v.boolean()),
});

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
  /** Why it was skipped. */
  reason: v.optional(label),
  problems: v.array(problemSchema),
  seconds: v.optional(amount),
  /** Of a failed test, if there is a base: whether the same checks fail there. */
  origin: v.optional(v.picklist(['new', 'old'])),
  /** It failed under covr, and then passed both without and with it. */
  passedAgain: v.optional(v.boolean()),
  /** Of a failed test: some of the changed lines that it ran. Absent if that is not known. */
  ranChanged: v.optional(v.array(codeLineSchema)),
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

/** As in `git diff -U0`. */
export type Hunk = [oldStart: number, oldCount: number, newStart: number, newCount: number];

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
const hunkSchema: v.GenericSchema<Hunk> = v.tuple([count, count, count, count]);

const fileCoverageSchema = v.object({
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
  /** covr may have no counters in it, as for a closure made in `local()`. */
  mayRunUncounted: v.optional(v.boolean()),
});

const fileCodeSchema = v.object({
  file: path,
  routines: v.array(routineSchema),
  /** Of R code: hashes of the statements outside any function. */
  outside: v.optional(v.array(label)),
  /** Whether `# nocov` or `.covrignore` may keep some of it from being counted. */
  mayExclude: v.boolean(),
});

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

export const sideSchema = v.object({
  groups: v.array(groupSchema),
  tests: v.array(testSchema),
  /** Problems that belong to no test. */
  problems: v.array(problemSchema),
  definitions: v.array(definitionSchema),
  /** What scripts and test files do outside any test. */
  looseCode: v.optional(v.array(definitionSchema)),
  packageNames: v.optional(v.array(nameSchema)),
  coverage: v.optional(v.array(fileCoverageSchema)),
  code: v.optional(v.array(fileCodeSchema)),
  /** Files and directories whose run ended early. */
  cutShort: v.array(path),
});

const changeSchema = v.object({
  from: v.optional(path),
  to: v.optional(path),
  hunks: v.array(hunkSchema),
});

export const FAIL_ON = [
  'failures',
  'new-failures',
  'warnings',
  'notes',
  'lost-coverage',
  'lost-tests',
  'unchecked',
  'never',
] as const;

const gatesSchema = v.object({
  failOn: v.array(v.picklist(FAIL_ON)),
  minCoverage: v.optional(percentage),
  minPatchCoverage: v.optional(percentage),
});

export const runSchema = v.object({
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
  head: sideSchema,
  base: v.optional(sideSchema),
  /** The base's results for files that fail in the head, if `base` lacks them. */
  baseSample: v.optional(v.array(testSchema)),
  /** The `retries` input. Absent unless failures were told apart by origin and by chance. */
  retries: v.optional(count),
  /** From the base to what was tested. */
  changes: v.optional(v.array(changeSchema)),
  /** From what was tested to the head. */
  toHead: v.array(changeSchema),
  /** Files that GitHub cannot show: made by a build or an earlier step, or links to `target`. */
  unshown: v.optional(v.array(v.object({ file: path, target: v.optional(path) }))),
  /** Functions whose lines differed between two runs of the same code. */
  varying: v.optional(v.array(v.object({ file: path, function: label }))),
  /** How long each test file of the head took. */
  fileSeconds: v.optional(v.array(v.tuple([path, amount]))),
  gates: gatesSchema,
  /** Shards of one suite have the same `suite`. */
  shard: v.optional(v.object({ index: line, total: v.pipe(line, v.maxValue(256)), suite: label })),
  /** Why the run could not give a verdict. Any of these fails the step. */
  errors: v.array(label),
  notes: v.array(label),
  hasSnapshotPatch: v.boolean(),
  /** Whether R CMD check's log was read. */
  hasCheck: v.optional(v.boolean()),
  /** The terminal command made it, so it has annotated nothing. */
  isFromTerminal: v.optional(v.boolean()),
});

export type Problem = v.InferOutput<typeof problemSchema>;
export type Place = Pick<Problem, 'file' | 'line' | 'endLine'>;
export type Level = Problem['level'];
export type Test = v.InferOutput<typeof testSchema>;
export type Skip = v.InferOutput<typeof skipSchema>;
export type Group = v.InferOutput<typeof groupSchema>;
export type FileCoverage = v.InferOutput<typeof fileCoverageSchema>;
export type CodeLine = v.InferOutput<typeof codeLineSchema>;
export type Routine = v.InferOutput<typeof routineSchema>;
export type FileCode = v.InferOutput<typeof fileCodeSchema>;
export type Definition = v.InferOutput<typeof definitionSchema>;
export type Side = v.InferOutput<typeof sideSchema>;
export type Change = v.InferOutput<typeof changeSchema>;
export type Gates = v.InferOutput<typeof gatesSchema>;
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
