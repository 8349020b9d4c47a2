// Runs git.
import type { Readable } from 'node:stream';
import { runProcess } from '../system/process.js';
import type { Environment } from '../text/secrets.js';
import { lastLines } from '../text/words.js';
import { messageOf } from '../user-error.js';

export class GitError extends Error {}
export class NoGit extends GitError {}

export interface GitOptions {
  cwd: string;
  env: Environment;
  signal: AbortSignal;
  /** Only lines that match are kept, so that a huge diff costs no memory. */
  keep?: RegExp;
  /** Exit codes that are not failures, besides 0. */
  accept?: number[];
  encoding?: BufferEncoding;
  input?: string;
}

const TIME_LIMIT_MS = 5 * 60_000;
const LONGEST_UNFINISHED_LINE = 1000;

const SETTINGS = [
  // In a container the checkout belongs to another user, and git would refuse to read it.
  'safe.directory=*',
  'core.fsmonitor=false',
  'core.splitIndex=false',
  // On Windows git refuses a path of more than 260 characters without this.
  'core.longpaths=true',
  'gc.auto=0',
  'maintenance.auto=false',
];

function onMatchingLine(stream: Readable, pattern: RegExp, take: (line: string) => void): void {
  let unfinished = '';
  stream.on('data', (text: string) => {
    const lines = (unfinished + text).split('\n');
    unfinished = (lines.pop() ?? '').slice(0, LONGEST_UNFINISHED_LINE);
    for (const line of lines) {
      if (pattern.test(line)) take(`${line}\n`);
    }
  });
}

function failureMessage(errors: string, args: string[]): string {
  const stated = /^(?:fatal|error): (.*)/m.exec(errors)?.[1];
  if (stated !== undefined) return stated;
  const command = args.find((arg) => /^[a-z][a-z-]+$/.test(arg));
  return lastLines(errors, 1) || `git ${command} failed`;
}

export async function git(args: string[], options: GitOptions): Promise<string> {
  const { cwd, input, keep, accept = [], encoding = 'utf8' } = options;
  let output = '';
  const addOutput = (text: string): void => {
    output += text;
  };
  function readStdout(stream: Readable): void {
    stream.setEncoding(encoding);
    if (keep) onMatchingLine(stream, keep, addOutput);
    else stream.on('data', addOutput);
  }

  const limit = AbortSignal.timeout(TIME_LIMIT_MS);
  const signal = AbortSignal.any([options.signal, limit]);
  const env = { ...options.env, GIT_TERMINAL_PROMPT: '0', GIT_OPTIONAL_LOCKS: '0', LC_ALL: 'C' };
  const all = [...SETTINGS.flatMap((setting) => ['-c', setting]), ...args];
  const running = runProcess('git', all, { cwd, env, signal, input, readStdout });
  const { code, stderr } = await running.catch((error: unknown) => {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') throw new NoGit('git is not installed');
    throw new GitError(`git could not be run: ${messageOf(error)}`);
  });
  if (limit.aborted) throw new GitError('git took more than five minutes');
  if (code === 0 || (code !== null && accept.includes(code))) return output;
  throw new GitError(failureMessage(stderr, args));
}
