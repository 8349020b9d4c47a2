// Installs the package, without covr, into a temporary library.
import type { Logs } from '../system/logs.js';
import { cleanText } from '../text/clean.js';
import type { Environment } from '../text/secrets.js';
import { explainInstallLog, InstallFailure } from './install-failure.js';
import { forR } from '../launch/r-platform.js';
import {
  type BuildDirectory,
  buildVariables,
  type Installation,
  newBuildDirectory,
  type Recipe,
  serialMakeFlags,
} from './recipe.js';

const OUT_OF_TIME = '\nThe installation ran out of time. Raise `timeout` if it needs longer.';

/** Returns the log if it fails. */
async function attemptInstall(
  { r, withHelp, limitMs }: Recipe,
  build: BuildDirectory,
  env: Environment,
  logs: Logs,
): Promise<string | undefined> {
  const flags = ['--no-test-load', '--no-staged-install', '--no-multiarch'];
  if (!withHelp) flags.push('--no-docs');
  const args = ['INSTALL', '-l', forR(build.library), ...flags, forR(build.source)];
  const limit = AbortSignal.timeout(limitMs);
  const exit = await r.command(args, { cwd: build.dir, env, stop: limit });

  let log = cleanText(exit.stdout + exit.stderr);
  if (limit.aborted) log += OUT_OF_TIME;
  logs.write('00install', log);
  r.signal.throwIfAborted();
  return exit.code === 0 ? undefined : log;
}

export async function install(recipe: Recipe, logs: Logs): Promise<Installation> {
  const { r } = recipe;
  const build = newBuildDirectory(recipe);
  const { source, library } = build;
  const variables: Environment = { ...buildVariables(r, source), LANGUAGE: 'C' };
  let log = await attemptInstall(recipe, build, variables, logs);

  // Not every Makevars can be built in parallel. The second try keeps what the first one compiled.
  const MAKEFLAGS = serialMakeFlags(r);
  if (log?.includes('compilation failed') && variables.MAKEFLAGS !== MAKEFLAGS) {
    log = await attemptInstall(recipe, build, { ...variables, MAKEFLAGS }, logs);
  }
  if (log !== undefined) throw new InstallFailure(await explainInstallLog(log, source, recipe));
  const env = { _R_CHECK_PACKAGE_NAME_: recipe.source.name };
  return { source, library, instrumented: false, env };
}
