// Starts a program so that it, and all that it starts, can be ended.
import { spawn, spawnSync, type StdioOptions } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import type { Environment } from '../text/secrets.js';
import { descendants, type Exit } from './platform.js';

export interface ProcessOptions {
  cwd: string;
  env: Environment;
  signal: AbortSignal;
  /** A file for both output streams. Without one, the output is returned. */
  outputFd?: number;
}

const OUTPUT_LIMIT = 64 * 1024 * 1024;
const isWindows = process.platform === 'win32';

function processTable(): [number, number][] {
  if (process.platform !== 'linux') {
    const { stdout } = spawnSync('ps', ['-A', '-o', 'pid=', '-o', 'ppid='], {
      encoding: 'utf8',
    }) as { stdout: string | null };
    return [...(stdout ?? '').matchAll(/(\d+) +(\d+)/g)].map(([, pid, parent]) => [
      Number(pid),
      Number(parent),
    ]);
  }
  // Containers often have no ps.
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid): [number, number][] => {
      try {
        return [
          [
            Number(pid),
            Number(/\) \S (\d+)[^)]*$/.exec(readFileSync(`/proc/${pid}/stat`, 'utf8'))?.[1]),
          ],
        ];
      } catch {
        return [];
      }
    });
}

function kill(pid: number): void {
  try {
    process.kill(pid, 'SIGKILL');
  } catch {
    // It has ended already.
  }
}

function killTree(pid: number): void {
  if (isWindows) {
    spawnSync('taskkill', ['/pid', String(pid), '/t', '/f']);
    return;
  }
  // callr and processx put their children in sessions of their own, so the group alone would miss them.
  for (const member of descendants(pid, processTable())) {
    kill(-member);
    kill(member);
  }
}

export interface Finished extends Exit {
  stdout: string;
  stderr: string;
  /** Ends what the program left running in the background. */
  killLeftovers: () => void;
}

export function runProcess(
  program: string,
  args: string[],
  { cwd, env, signal, outputFd }: ProcessOptions,
): Promise<Finished> {
  const stdio: StdioOptions = ['ignore', outputFd ?? 'pipe', outputFd ?? 'pipe'];
  const child = spawn(program, args, { cwd, env, stdio, detached: !isWindows, windowsHide: true });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name]?.setEncoding('utf8').on('data', (text: string) => {
      if (output[name].length < OUTPUT_LIMIT) output[name] += text;
    });
  }
  const stop = (): void => {
    if (child.pid !== undefined) killTree(child.pid);
  };
  const killLeftovers = (): void => {
    if (!isWindows && child.pid !== undefined) kill(-child.pid);
  };
  if (signal.aborted) stop();
  signal.addEventListener('abort', stop);
  return new Promise<Finished>((resolve, reject) => {
    child.on('error', reject);
    // A daemon that the program started may hold the pipes open for ever.
    child.on('exit', () =>
      setTimeout(() => [child.stdout?.destroy(), child.stderr?.destroy()], 2000).unref(),
    );
    child.on('close', (code, exitSignal) => {
      resolve({ code, signal: exitSignal, ...output, killLeftovers });
    });
  }).finally(() => {
    signal.removeEventListener('abort', stop);
  });
}
