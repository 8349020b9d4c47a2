// What R and testthat print when R crashes, or when a parallel worker dies.
import { shorten } from '../../shared/text/words.js';

const CAUGHT = /\*\*\* caught ([a-z ]{1,40}) \*\*\*/;
const CAUSE = /^address \S+, cause '/;
const FRAME = /^ *\d+: (.*)/;
const ABORTING = 'An irrecoverable exception occurred';
/** The shell's word for a signal, which is all that there is of one that R does not catch. */
const SIGNAL =
  /^(?:.{0,200}: line \d+: +\d+ )?(Segmentation fault|Aborted|Abort trap|Bus error|Illegal instruction|Floating point exception|Killed)(?:: \d+)?(?: +\(core dumped\).*| {2}.*)?$/;
const FROM_WORKER = /^> (\S{1,500}\.[Rr]):(?: (.*))?$/;
const WORKER_EXITED = /testthat subprocess exited in file ['`]([^'`]{1,500})['`]/;
const WORKER_CAUSE = /R session crashed with exit code -?\d+/;
const TEST_CALL = /^(?:\w+::)?(test_that|it|assert)\((?:\w+ = )?"((?:[^"\\]|\\.){0,500})"/;
/** Calls of R and the frameworks that stand between any test and its code. */
const PLUMBING =
  /^(?:\w+:::?)?(?:eval|eval_bare|evalq|force|quasi_\w+|\.capture|doTryCatch|try|tryCatch\w*|with(?:One)?Restarts?|doWithOneRestart|withRestartList|withCallingHandlers|withVisible|test_code|source_file|FUN)\(/;
const MOST_FRAMES = 500;
const SHOWN_CALLS = 8;

export interface Crash {
  /** R's or the shell's words for it. */
  cause: string[];
  /** The innermost first. */
  frames: string[];
  test?: { name: string; framework: string };
  workerFile?: string;
  /** R itself said so, as the last thing in the log. */
  isAborting?: boolean;
}

function withTest(crash: Crash): Crash {
  const index = crash.frames.findIndex((frame) => TEST_CALL.test(frame));
  const [, call, name] = TEST_CALL.exec(crash.frames[index] ?? '') ?? [];
  if (name === undefined) return crash;
  const framework = call === 'assert' ? 'testit' : 'testthat';
  const test = { name: name.replace(/\\(["\\])/g, '$1'), framework };
  return { ...crash, frames: crash.frames.slice(0, index), test };
}

/** A process that a test starts may crash too, so only one that ends the log is the script's. */
export class CrashWatcher {
  /** By the file of the worker that printed it. The script's own is under `undefined`. */
  private readonly caught = new Map<string | undefined, Crash>();
  private worker?: Crash;
  private hasAborted = false;
  private lastLine = '';

  line(text: string): void {
    if (text === '') return;
    const [, file, relayed = ''] = FROM_WORKER.exec(text) ?? [];
    this.readTraceback(file, file === undefined ? text : relayed);
    if (file !== undefined) return;

    this.lastLine = text;
    this.hasAborted = text.startsWith(ABORTING) || (this.hasAborted && SIGNAL.test(text));
    const workerFile = WORKER_EXITED.exec(text)?.[1];
    if (workerFile !== undefined) {
      this.worker = { cause: [], frames: [], ...this.caught.get(workerFile), workerFile };
    }
    if (this.worker?.cause.length === 0) this.worker.cause = WORKER_CAUSE.exec(text)?.slice() ?? [];
  }

  crash(): Crash | undefined {
    if (this.hasAborted) {
      return withTest({ cause: [], frames: [], ...this.caught.get(undefined), isAborting: true });
    }
    const signal = SIGNAL.exec(this.lastLine)?.[1];
    if (signal !== undefined) return { cause: [signal], frames: [] };
    return this.worker && withTest(this.worker);
  }

  private readTraceback(file: string | undefined, text: string): void {
    const signal = CAUGHT.exec(text)?.[1];
    if (signal !== undefined && this.caught.size < MOST_FRAMES) {
      this.caught.set(file, { cause: [signal], frames: [] });
    }
    const crash = this.caught.get(file);
    if (!crash) return;
    if (crash.cause.length === 1 && CAUSE.test(text)) crash.cause.push(text);
    const frame = FRAME.exec(text)?.[1];
    if (frame !== undefined && crash.frames.length < MOST_FRAMES) crash.frames.push(frame);
  }
}

export function crashIn(lines: string[]): Crash | undefined {
  const watcher = new CrashWatcher();
  for (const line of lines) watcher.line(line);
  return watcher.crash();
}

export function crashMessage({ cause, frames, workerFile }: Crash): string[] {
  const hasDied = workerFile !== undefined && cause.length === 0;
  const subject = hasDied ? 'The R process that ran this file crashed or quit' : 'R crashed';
  const first = cause.length > 0 ? `${subject}: ${cause.join(', ')}.` : `${subject}.`;
  const calls = frames.filter((frame) => !PLUMBING.test(frame)).slice(0, SHOWN_CALLS);
  if (calls.length === 0) return [first];
  return [
    first,
    'Backtrace, with the last call first:',
    ...calls.map((call) => `  ${shorten(call, 200)}`),
  ];
}
