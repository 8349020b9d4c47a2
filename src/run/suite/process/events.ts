// What the probe writes, one numbered line of JSON each. See `r/probe/events.R`.
import { dirname } from 'node:path';
import { Tail } from '../../../shared/system/tail.js';
import { quote } from '../../../shared/text/words.js';
import { MAKE_ROOM, UserError } from '../../../shared/user-error.js';

export interface ProbePlace {
  file?: string;
  line?: number | null;
  /** The line is that of the function's start. */
  isOnlyFunction?: boolean;
  deeper?: ProbePlace;
}

/** covr's keys in changed files: what a failure ran, and what ran outside any test before it. */
export interface Watched {
  ran: string[];
  around: string[];
}

export interface ProbeProblem {
  watched?: Watched;
  message: string;
  place?: ProbePlace;
  /** The two sides of a text snapshot. */
  expected?: string;
  actual?: string;
  /** The path of a file snapshot's new version. */
  snapshot?: string;
  /** What its test had printed. */
  printed?: string;
  /** The calls that led to an error, outermost first. */
  calls?: string[];
}

export type ProbeEvent =
  /** A framework was called on a directory that is skipped. */
  | { event: 'passed-over'; dir: string }
  /** A framework was called on a directory, and `matched` of its files passed the filter. */
  | { event: 'chose'; dir: string; found: number; matched: number }
  /** `offset` is how much R had printed by then. */
  | { event: 'enter'; framework: string; dir: string; offset: number }
  | { event: 'leave'; offset: number }
  | { event: 'file'; file?: string; name: string }
  /** `checks` were made outside any test; `reached` are covr's keys of code that first ran here. */
  | { event: 'file-end'; checks: number; reached?: string[]; left: boolean }
  /** `file` is given if the test is not written in the file that is running. */
  | { event: 'test'; name: string; file?: string; line?: number; kind: 'named' | 'code' }
  /** Here and for a file, `left` says that R jumped out of it instead of finishing it. */
  | {
      event: 'test-end';
      checks: number;
      frameworkChecks?: number;
      left: boolean;
      seconds?: number;
      watched?: Watched;
    }
  /** A test of one check, from start to end. */
  | { event: 'passed'; name: string; file?: string; line?: number; seconds?: number }
  /** `stops` if the rest of the file may not have run. */
  | ({ event: 'problem'; level: 'error' | 'warning'; stops?: boolean } & ProbeProblem)
  | { event: 'skip'; reason: string; line?: number }
  | { event: 'cut-short' }
  /** The framework ended a failed run with an error, as it would have ended the script. */
  | { event: 'raised' }
  /** The statement that is about to run: of the test file if there is one, or of the script. */
  | { event: 'at'; line?: number; name?: string }
  | { event: 'script-end'; reached?: string[] }
  /** R code has called `quit()`. */
  | { event: 'quit'; status: number | null }
  | ({ event: 'script-error' } & ProbeProblem)
  /** An error of the script that follows from a framework's run. The script goes on. */
  | ({ event: 'consequence'; cause: 'framework' | 'failures' | 'withheld' } & ProbeProblem)
  /** A reporter stopped the run before these files. */
  | { event: 'unreached'; names: string[] }
  /** A framework starts workers, whose files of events have names with this start. */
  | { event: 'workers'; prefix: string }
  /** `name` is the file that it was running, if it had got so far. */
  | { event: 'worker-died'; name?: string; message: string }
  | { event: 'unhooked'; framework: string; version: string; functions: string[] };

export type EventOf<Name> = Extract<ProbeEvent, { event: Name }>;

/** The probe ends R with this when it cannot write. */
export const CANNOT_RECORD = 117;

export function incompleteRecord(dir: string): UserError {
  return new UserError(
    `The record of the tests is incomplete, because R could not write to ${quote(dir)}. ` +
      `That directory is full or read-only. ${MAKE_ROOM}`,
  );
}

export class EventFile {
  private readonly tail: Tail;
  private count = 0;

  constructor(private readonly path: string) {
    this.tail = new Tail(path);
  }

  /**
   * The events that have been written since the last call. Half a line, as a killed R leaves,
   * waits.
   */
  *read(): Generator<ProbeEvent> {
    for (const line of this.tail.linesUpTo(this.tail.size())) yield this.parse(line);
  }

  close(): void {
    this.tail.close();
  }

  private parse(line: string): ProbeEvent {
    this.count++;
    const start = `${this.count} `;
    try {
      if (line.startsWith(start)) return JSON.parse(line.slice(start.length)) as ProbeEvent;
    } catch {
      // Only part of it was written.
    }
    throw incompleteRecord(dirname(this.path));
  }
}
