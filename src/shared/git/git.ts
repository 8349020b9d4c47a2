// Runs git.
import { spawn } from 'node:child_process';
import type { Readable } from 'node:stream';
import type { Environment } from '../text/secrets.js';
import { lastLines } from '../text/words.js';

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
const LONGEST_ERRORS = 2000;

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

function startError(error: NodeJS.ErrnoException, limit: AbortSignal): GitError {
  if (limit.aborted) return new GitError('git took more than five minutes');
  if (error.code === 'ENOENT') return new NoGit('git is not installed');
  return new GitError(`git could not be run: ${error.message}`);
}

export function git(
  args: string[],
  { cwd, env, signal, keep, accept = [], encoding = 'utf8', input }: GitOptions,
): Promise<string> {
  const settings = SETTINGS.flatMap((setting) => ['-c', setting]);
  // spawn's own `timeout` keeps Node alive when there is no git to start.
  const limit = AbortSignal.timeout(TIME_LIMIT_MS);
  const child = spawn('git', [...settings, ...args], {
    signal: AbortSignal.any([signal, limit]),
    cwd,
    windowsHide: true,
    env: { ...env, GIT_TERMINAL_PROMPT: '0', GIT_OPTIONAL_LOCKS: '0', LC_ALL: 'C' },
  });

  // If git ends before it has read all, its exit status says why.
  child.stdin.on('error', () => undefined);
  child.stdin.end(input);

  let output = '';
  const addOutput = (text: string): void => {
    output += text;
  };
  child.stdout.setEncoding(encoding);
  if (keep) onMatchingLine(child.stdout, keep, addOutput);
  else child.stdout.on('data', addOutput);

  let errors = '';
  child.stderr.setEncoding('utf8');
  child.stderr.on('data', (text: string) => {
    errors = (errors + text).slice(-LONGEST_ERRORS);
  });

  return new Promise((resolve, reject) => {
    child.on('error', (error) => {
      reject(startError(error, limit));
    });
    child.on('close', (code) => {
      const succeeded = code === 0 || (code !== null && accept.includes(code));
      if (succeeded) resolve(output);
      else reject(new GitError(failureMessage(errors, args)));
    });
  });
}
