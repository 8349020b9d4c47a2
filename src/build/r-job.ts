// How our R code is started: `r/load.R` reads its settings from a file, so that no data becomes R source.
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Environment } from '../text/secrets.js';
import { pathForR, rProgram, withVariables } from '../system/platform.js';
import { type Finished, runProcess } from '../system/process.js';

// Both src/run and the bundles in dist are siblings of a folder named r.
export const R_HOME = join(import.meta.dirname, '..', 'r');
export const LOADER = join(R_HOME, 'load.R');

export type Settings = Record<string, string | number | boolean | (string | number)[] | undefined>;

export const forR = (path: string): string => pathForR(path, process.platform);

export const extend = (env: Environment, overrides: Environment): Environment =>
  withVariables(env, overrides, process.platform);

function encodeSettings(settings: Settings): string {
  return Object.entries(settings)
    .flatMap(([name, value]) =>
      [value ?? []]
        .flat()
        .filter((item) => item !== false)
        .map((item) => `${name}=${String(item).replace(/[%\r\n]/g, encodeURIComponent)}\n`),
    )
    .join('');
}

/** Returns the variable that points R at the settings. */
export function writeJob(dir: string, entry: string[], settings: Settings): Environment {
  const path = join(dir, 'job');
  const files = ['shared/language.R', 'shared/json.R', 'shared/frameworks.R', ...entry];
  writeFileSync(path, encodeSettings({ ...settings, home: forR(R_HOME), entry: files }));
  return { R_TEST_ACTION_JOB: forR(path) };
}

export interface TaskContext {
  rBin: string;
  env: Environment;
  scratch: string;
  signal: AbortSignal;
}

/** Runs a file of `r/tasks`. Its result is undefined if R ended without writing one. */
export async function runTask(
  name: string,
  settings: Settings,
  context: TaskContext,
): Promise<{ result: unknown; exit: Finished }> {
  const dir = mkdtempSync(join(context.scratch, 'task-'));
  const resultFile = join(dir, 'result');
  const env = extend(
    context.env,
    writeJob(dir, [`tasks/${name}.R`], { ...settings, result: forR(resultFile) }),
  );
  const args = ['--vanilla', '--no-echo', '-f', LOADER];
  const exit = await runProcess(rProgram(context.rBin, 'script', process.platform), args, {
    cwd: dir,
    env,
    signal: context.signal,
  });
  try {
    return { result: JSON.parse(readFileSync(resultFile, 'utf8')), exit };
  } catch {
    return { result: undefined, exit };
  }
}
