// Starts R with the libraries and variables that it has in the package's directory.
import { mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { withVariables } from '../system/platform.js';
import { type Finished, runProcess } from '../system/process.js';
import type { Environment } from '../text/secrets.js';
import { LOADER, type Settings, writeJob } from './r-job.js';
import { forR, libraryList, rProgram } from './r-platform.js';

export interface Launch {
  cwd: string;
  /** Variables besides the user's. */
  env?: Environment;
  /** A library to search before the user's. */
  library?: string;
  /** Ends this process only. */
  stop?: AbortSignal;
  outputFd?: number;
  isSpare?: boolean;
}

export interface TaskResult<T> {
  /** Undefined if R ended without writing one. */
  result?: T;
  exit: Finished;
}

/** For a task that only reads code. Attaching R's usual packages is most of its start-up time. */
export const BASE_R_ONLY = { env: { R_DEFAULT_PACKAGES: 'NULL' } };

/** With these R collects no garbage while it starts, and on Linux gets large pages of memory. */
export const QUICK_MEMORY = {
  R_NSIZE: '2M',
  GLIBC_TUNABLES: 'glibc.malloc.hugetlb=1:glibc.malloc.top_pad=33554432',
};

export class RLauncher {
  constructor(
    private readonly setUp: { rBin: string; env: Environment; libraries: string[] },
    /** Holds all of our temporary files, and R's, so that a killed R leaves none behind. */
    readonly scratch: string,
    /** Ends every process. */
    readonly signal: AbortSignal,
  ) {}

  /** The same R, whose processes also end when `stop` fires. */
  until(stop: AbortSignal): RLauncher {
    return new RLauncher(this.setUp, this.scratch, AbortSignal.any([this.signal, stop]));
  }

  variable(name: string): string | undefined {
    return this.setUp.env[name];
  }

  newDirectory(prefix: string): string {
    return mkdtempSync(join(this.scratch, prefix));
  }

  /** `R CMD …`. */
  command(args: string[], launch: Launch): Promise<Finished> {
    return this.start('command', ['--vanilla', 'CMD', ...args], launch);
  }

  script(args: string[], launch: Launch): Promise<Finished> {
    return this.start('script', ['--vanilla', ...args], launch);
  }

  /** Runs a file of `r/tasks`. */
  async task<T>(
    name: string,
    settings: Settings,
    launch: Omit<Launch, 'cwd'> = {},
  ): Promise<TaskResult<T>> {
    const cwd = this.newDirectory('task-');
    const resultFile = join(cwd, 'result');
    const job = writeJob(cwd, [`tasks/${name}.R`], { ...settings, result: forR(resultFile) });
    const env = { ...launch.env, ...job };
    const exit = await this.script(['--no-echo', '-f', LOADER], { ...launch, cwd, env });
    try {
      return { result: JSON.parse(readFileSync(resultFile, 'utf8')) as T, exit };
    } catch {
      return { exit };
    }
  }

  private environment({ env, library }: Launch): Environment {
    const first = library === undefined ? [] : [library];
    const libraries = libraryList([...first, ...this.setUp.libraries], process.platform);
    const ours = withVariables(this.setUp.env, {
      // All three are set, so that a library which renv or .Rprofile hides stays hidden.
      R_LIBS: libraries,
      R_LIBS_USER: libraries,
      R_LIBS_SITE: libraries,
      TMPDIR: forR(this.scratch),
    });
    return withVariables(ours, env ?? {});
  }

  private start(use: 'script' | 'command', args: string[], launch: Launch): Promise<Finished> {
    const { cwd, stop, outputFd, isSpare } = launch;
    const program = rProgram(this.setUp.rBin, use, process.platform);
    const signal = stop ? AbortSignal.any([this.signal, stop]) : this.signal;
    return runProcess(program, args, {
      cwd,
      env: this.environment(launch),
      signal,
      outputFd,
      isSpare,
    });
  }
}
