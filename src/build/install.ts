// Installs the package, without covr, into a temporary library.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { installDiagnostics } from '../messages/install-log.js';
import type { Logs } from '../system/logs.js';
import { cleanText } from '../text/clean.js';
import { explainInstallLog, InstallFailure } from './install-failure.js';
import { forR } from './r-platform.js';
import {
  type BuildDirectory,
  buildVariables,
  type Installation,
  newBuildDirectory,
  type Recipe,
} from './recipe.js';

const OUT_OF_TIME = '\nThe installation ran out of time. Raise `timeout` if it needs longer.';

interface Attempt extends BuildDirectory {
  succeeded: boolean;
  log: string;
}

async function attemptInstall(recipe: Recipe, logs: Logs, jobs?: number): Promise<Attempt> {
  const { r } = recipe;
  const build = newBuildDirectory(recipe.source, r);
  const flags = ['--no-test-load', '--no-staged-install', '--no-multiarch'];
  if (!recipe.withHelp) flags.push('--no-docs');
  const args = ['INSTALL', '-l', forR(build.library), ...flags, forR(build.source)];
  const env = { ...buildVariables(r, jobs), LANGUAGE: 'C' };
  const limit = AbortSignal.timeout(recipe.limitMs);
  const exit = await r.command(args, { cwd: build.dir, env, stop: limit });

  let log = cleanText(exit.stdout + exit.stderr);
  if (limit.aborted) log += OUT_OF_TIME;
  logs.write('00install', log);
  r.signal.throwIfAborted();
  return { ...build, succeeded: exit.code === 0, log };
}

/** Not every Makevars can be built in parallel. */
function mayNeedSerialMake({ succeeded, source, log }: Attempt): boolean {
  if (succeeded || !log.includes('make: ***') || !existsSync(join(source, 'src'))) return false;
  return installDiagnostics(log.split('\n')).length === 0;
}

export async function install(recipe: Recipe, logs: Logs): Promise<Installation> {
  let attempt = await attemptInstall(recipe, logs);
  if (mayNeedSerialMake(attempt)) attempt = await attemptInstall(recipe, logs, 1);
  const { source, library, log } = attempt;
  if (!attempt.succeeded) {
    throw new InstallFailure(await explainInstallLog(log, recipe.source.root, source, recipe.r));
  }
  const env = { _R_CHECK_PACKAGE_NAME_: recipe.source.name };
  return { source, library, instrumented: false, env };
}
