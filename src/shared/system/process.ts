// Starts a program so that it, and all that it starts, can be ended.
import { spawn, type StdioOptions } from 'node:child_process';
import { constants, setPriority } from 'node:os';
import type { Readable } from 'node:stream';
import type { Environment } from '../text/secrets.js';
import { killGroup, killTree } from './process-tree.js';

export interface ProcessOptions {
  cwd: string;
  env: Environment;
  signal: AbortSignal;
  /** A file for both output streams. Without one, the output is returned. */
  outputFd?: number;
  input?: string;
  /** Its work may never be needed, so it gives way to all other work. */
  isSpare?: boolean;
  /** On Windows, the arguments are quoted already. */
  isQuoted?: boolean;
  /** It reads the standard output, which is then not kept. */
  readStdout?: (stream: Readable) => void;
}

export interface Exit {
  code: number | null;
  signal: string | null;
}

export interface Finished extends Exit {
  stdout: string;
  stderr: string;
  /** Both, in the order in which they came. */
  output: string;
  /** Ends what the program left running in the background. */
  killLeftovers: () => void;
}

const OUTPUT_LIMIT = 64 * 1024 * 1024;
const PIPE_GRACE_MS = 2000;

function lowerPriority(pid: number): void {
  try {
    setPriority(pid, constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // It has ended already, or the job itself runs lower than that.
  }
}

export async function runProcess(
  program: string,
  args: string[],
  { cwd, env, signal, outputFd, input, isQuoted, isSpare, readStdout }: ProcessOptions,
): Promise<Finished> {
  const stdin = input === undefined ? 'ignore' : 'pipe';
  const stdio: StdioOptions = [stdin, outputFd ?? 'pipe', outputFd ?? 'pipe'];
  const detached = process.platform !== 'win32';
  const onWindows = { windowsHide: true, windowsVerbatimArguments: isQuoted };
  const child = spawn(program, args, { cwd, env, stdio, detached, ...onWindows });

  if (isSpare && child.pid !== undefined) lowerPriority(child.pid);
  const output = { stdout: '', stderr: '', output: '' };
  // If the program ends before it has read all, its exit status says why.
  child.stdin?.on('error', () => undefined).end(input);
  if (child.stdout) readStdout?.(child.stdout);
  for (const name of readStdout ? (['stderr'] as const) : (['stdout', 'stderr'] as const)) {
    child[name]?.setEncoding('utf8').on('data', (text: string) => {
      if (output[name].length >= OUTPUT_LIMIT) return;
      output[name] += text;
      output.output += text;
    });
  }
  const closePipes = (): void => {
    child.stdout?.destroy();
    child.stderr?.destroy();
  };
  // A daemon that the program started may hold the pipes open for ever.
  child.on('exit', () => setTimeout(closePipes, PIPE_GRACE_MS).unref());

  const stop = (): void => {
    if (child.pid !== undefined) killTree(child.pid);
  };
  const killLeftovers = (): void => {
    if (child.pid !== undefined) killGroup(child.pid);
  };
  if (signal.aborted) stop();
  signal.addEventListener('abort', stop);
  try {
    const exit = await new Promise<Exit>((resolve, reject) => {
      child.on('error', reject);
      child.on('close', (code, exitSignal) => {
        resolve({ code, signal: exitSignal });
      });
    });
    return { ...exit, ...output, killLeftovers };
  } finally {
    signal.removeEventListener('abort', stop);
  }
}
