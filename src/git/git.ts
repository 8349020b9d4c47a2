// Runs git.
import { spawn } from 'node:child_process';
import type { Environment } from '../text/secrets.js';
import { lastLines } from '../text/words.js';

export class GitError extends Error {}

export interface GitOptions {
  cwd: string;
  env: Environment;
  signal: AbortSignal;
  /** Only lines that match are kept, so that a huge diff costs no memory. */
  keep?: RegExp;
  /** Exit codes that are not failures, besides 0. */
  accept?: number[];
  encoding?: BufferEncoding;
}

const TIME_LIMIT_MS = 5 * 60_000;

export function git(
  args: string[],
  { cwd, env, signal, keep, accept = [], encoding = 'utf8' }: GitOptions,
): Promise<string> {
  // In a container the checkout belongs to another user, and git would refuse to read it.
  const settings = [
    '-c',
    'safe.directory=*',
    '-c',
    'core.fsmonitor=false',
    '-c',
    'core.splitIndex=false',
    '-c',
    'gc.auto=0',
    '-c',
    'maintenance.auto=false',
  ];
  const child = spawn('git', [...settings, ...args], {
    // spawn's own `timeout` keeps Node alive when there is no git to start.
    signal: AbortSignal.any([signal, AbortSignal.timeout(TIME_LIMIT_MS)]),
    cwd,
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...env, GIT_TERMINAL_PROMPT: '0', GIT_OPTIONAL_LOCKS: '0', LC_ALL: 'C' },
  });
  let [output, unfinished, errors] = ['', '', ''];
  child.stdout.setEncoding(encoding).on('data', (text: string) => {
    if (!keep) {
      output += text;
      return;
    }
    const lines = (unfinished + text).split('\n');
    unfinished = lines.pop()?.slice(0, 1000) ?? '';
    output += lines
      .filter((line) => keep.test(line))
      .map((line) => `${line}\n`)
      .join('');
  });
  child.stderr
    .setEncoding('utf8')
    .on('data', (text: string) => (errors = (errors + text).slice(-2000)));
  return new Promise((resolve, reject) => {
    child.on('error', (error) => {
      reject(new GitError(`git could not be run: ${error.message}`));
    });
    child.on('close', (code) => {
      if (code === 0 || accept.includes(code ?? -1)) resolve(output);
      else
        reject(
          new GitError(
            /^(?:fatal|error): (.*)/m.exec(errors)?.[1] ??
              (lastLines(errors, 1) || `git ${args[0] ?? ''} failed`),
          ),
        );
    });
  });
}
