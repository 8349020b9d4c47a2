// The contract between a test log and the readers of each framework's output.
import { posix } from 'node:path';
import { keyOf } from '../../collections.js';
import type { Level, Place, Problem, Test } from '../../model.js';
import { number, shorten } from '../../text/words.js';
import { UserError } from '../../user-error.js';
import type { Sources } from '../source-finder.js';

export const MOST_ENTRIES = 50_000;
const LONGEST_MESSAGE = 20_000;
const MESSAGE_BUDGET = 20_000_000;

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
    if (++this.entries <= MOST_ENTRIES) return;
    throw new UserError(
      `\`${this.source}\` has more than ${number(MOST_ENTRIES)} failures, warnings and skips. Mend the first ones, or check fewer tests at a time.`,
    );
  }

  /** Adds a line to a message, as long as there is room. */
  append(message: string[], line: string): void {
    if (message.length >= (this.messageLength > MESSAGE_BUDGET ? 1 : 300)) return;
    const kept = this.messageLength > MESSAGE_BUDGET ? line.slice(0, 200) : line;
    this.messageLength += kept.length + 20;
    message.push(kept);
  }

  group(framework: string, dir: string | undefined, passes = 0): string {
    const name = dir === undefined ? framework : posix.basename(dir);
    const total = Math.min(
      (this.groups.get(name)?.passes ?? 0) + passes,
      Number.MAX_SAFE_INTEGER / 1e6,
    );
    this.groups.set(name, {
      framework,
      dir: dir?.includes('..') ? undefined : dir,
      passes: Math.floor(total),
    });
    return name;
  }

  /** `printed` is the place as the log gives it, which the message keeps if the file was not found. */
  problem(level: Level, title: string, place: Place, message: string[], printed = ''): Problem {
    const text = [...message, ...(place.file === undefined && printed ? [`At ${printed}.`] : [])]
      .join('\n')
      .trim();
    return { level, ...place, title, message: shorten(text, LONGEST_MESSAGE) || title };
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
    const last = test.problems.slice(-20);
    if (!last.some(({ line, message }) => line === problem.line && message === problem.message))
      test.problems.push(problem);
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

export const dirOf = ({ file }: Place): string | undefined =>
  file === undefined ? undefined : posix.dirname(file);
