// The contract between a test log and the readers of each framework's output.
import { posix } from 'node:path';
import { keyOf } from '../../shared/collections.js';
import type { CatchFailure } from '../../shared/messages/catch.js';
import type { Level, Place, Problem, Test } from '../../shared/model.js';
import { number, shorten } from '../../shared/text/words.js';
import { UserError } from '../../shared/user-error.js';
import type { Sources } from '../source-finder.js';

export const MOST_ENTRIES = 50_000;
const LONGEST_MESSAGE = 20_000;
const MESSAGE_BUDGET = 20_000_000;
const MOST_MESSAGE_LINES = 300;
/** What a line takes in memory besides its characters. */
const LINE_OVERHEAD = 20;
const LONGEST_LINE_OVER_BUDGET = 200;
/** Low enough that the passes of many logs still add up to a safe integer. */
const MOST_PASSES = Math.floor(Number.MAX_SAFE_INTEGER / 1e6);
const PROBLEMS_CHECKED_FOR_REPEATS = 20;

/** What the readers of one log have found. */
export class Collected {
  readonly tests = new Map<string, Test>();
  readonly warnings: Problem[] = [];
  /** By group: its framework, and the passes that were counted but not named. */
  readonly groups = new Map<string, { framework: string; dir?: string; passes: number }>();
  /** The directory that the runner script last named. */
  namedDir?: string;
  private entries = 0;
  private messageLength = 0;

  constructor(
    readonly sources: Sources,
    private readonly source: string,
  ) {}

  /** Counts something that is kept in memory. */
  spend(): void {
    this.entries++;
    if (this.entries <= MOST_ENTRIES) return;
    throw new UserError(
      `\`${this.source}\` has more than ${number(MOST_ENTRIES)} failures, warnings and skips. ` +
        'Fix the first ones, or check fewer tests at a time.',
    );
  }

  /** Adds a line to a message, as long as there is room. */
  append(message: string[], line: string): void {
    const isOverBudget = this.messageLength > MESSAGE_BUDGET;
    const mostLines = isOverBudget ? 1 : MOST_MESSAGE_LINES;
    if (message.length >= mostLines) return;
    const kept = isOverBudget ? line.slice(0, LONGEST_LINE_OVER_BUDGET) : line;
    this.messageLength += kept.length + LINE_OVERHEAD;
    message.push(kept);
  }

  /** Where the runner script has a framework look for its files. */
  expectedDir(framework: string): string {
    return this.namedDir ?? `${this.sources.testDir}/${framework}`;
  }

  /** Undefined for a helper that lies beside the runner scripts, or apart from any test file. */
  groupDirOf(place: Place): string | undefined {
    const dir = dirOf(place);
    if (dir === undefined || dir === this.sources.testDir) return undefined;
    return this.sources.files('test*.{R,r}', dir).length > 0 ? dir : undefined;
  }

  /** Adds passes to the group of a directory, and gives that group's name. */
  group(framework: string, dir: string | undefined, passes = 0): string {
    const name = dir === undefined ? framework : posix.basename(dir);
    const earlierPasses = this.groups.get(name)?.passes ?? 0;
    this.groups.set(name, {
      framework,
      dir: dir?.includes('..') ? undefined : dir,
      passes: Math.floor(Math.min(earlierPasses + passes, MOST_PASSES)),
    });
    return name;
  }

  /** Failures with the same `identity` in one file are of one test. */
  fail(group: string, problem: Problem, identity: unknown = problem.title): void {
    const key = keyOf(group, problem.file, identity);
    const test = this.tests.get(key) ?? {
      group,
      name: problem.title,
      kind: 'named',
      file: problem.file,
      line: problem.line,
      status: 'failed',
      checks: 0,
      problems: [],
    };
    const recent = test.problems.slice(-PROBLEMS_CHECKED_FOR_REPEATS);
    const isRepeat = recent.some(
      ({ line, message }) => line === problem.line && message === problem.message,
    );
    if (!isRepeat) test.problems.push(problem);
    this.tests.set(key, test);
  }

  skip(group: string, reason: string, { file, line }: Place, name = 'A skipped test'): void {
    this.spend();
    this.tests.set(String(this.tests.size), {
      group,
      name,
      kind: 'named',
      file,
      line,
      status: 'skipped',
      checks: 0,
      reason,
      problems: [],
    });
  }
}

export interface Reader {
  line(text: string): void;
  /** A framework's run has ended: R is reading the script's next statement, or the log is over. */
  flush(): void;
}

/** `printed` is the place as the log gives it, which the message keeps if no file was found. */
export function problemOf(
  level: Level,
  title: string,
  place: Place,
  message: string[],
  printed = '',
): Problem {
  const lines = [...message];
  if (place.file === undefined && printed !== '') lines.push(`At ${printed}.`);
  const text = shorten(lines.join('\n').trim(), LONGEST_MESSAGE);
  return { level, ...place, title, message: text || title };
}

export function compiledProblem(level: Level, failure: CatchFailure, sources: Sources): Problem {
  const place = sources.find(failure.file, failure.line, ['src']);
  return problemOf(level, failure.title, place, [failure.message]);
}

export const dirOf = ({ file }: Place): string | undefined =>
  file === undefined ? undefined : posix.dirname(file);
