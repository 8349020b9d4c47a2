// R's own install of the package, with all of its checks, into a temporary library.
import { forR } from '../../shared/launch/r-platform.js';
import type { Logs } from '../../shared/system/logs.js';
import { cleanText } from '../../shared/text/clean.js';
import type { Environment } from '../../shared/text/secrets.js';
import { InstallFailure } from './build-failure.js';
import { explainInstallLog } from './install-failure.js';
import {
  type BuildDirectory,
  type Installation,
  makeFlags,
  newBuildDirectory,
  type Recipe,
  serialMakeFlags,
} from './recipe.js';

const OUT_OF_TIME = '\nThe installation ran out of time. Raise `timeout` if it needs longer.';

/** Returns the log if it fails. */
async function attemptInstall(
  { r, limitMs }: Recipe,
  build: BuildDirectory,
  env: Environment,
  logs: Logs,
): Promise<string | undefined> {
  const args = ['INSTALL', '-l', forR(build.library), forR(build.source)];
  const limit = AbortSignal.timeout(limitMs);
  const exit = await r.command(args, { cwd: build.dir, env, stop: limit });

  let log = cleanText(exit.output);
  if (limit.aborted) log += OUT_OF_TIME;
  logs.write('00install', log);
  r.signal.throwIfAborted();
  return exit.code === 0 ? undefined : log;
}

export async function install(recipe: Recipe, logs: Logs): Promise<Installation> {
  const { r, sources } = recipe;
  if (sources.project) {
    return {
      source: sources.root,
      library: r.newDirectory('build-'),
      instrumented: false,
      env: {},
    };
  }
  const build = newBuildDirectory(recipe);
  const { source, library } = build;
  const variables: Environment = { MAKEFLAGS: makeFlags(r, source), LANGUAGE: 'C' };
  let log = await attemptInstall(recipe, build, variables, logs);

  // Not every Makevars can be built in parallel. The second try keeps what the first one compiled.
  const MAKEFLAGS = serialMakeFlags(r);
  if (log?.includes('compilation failed') && variables.MAKEFLAGS !== MAKEFLAGS) {
    log = await attemptInstall(recipe, build, { ...variables, MAKEFLAGS }, logs);
  }
  if (log !== undefined) throw new InstallFailure(await explainInstallLog(log, build, recipe));
  const env = { _R_CHECK_PACKAGE_NAME_: recipe.source.name };
  return { source, library, instrumented: false, env };
}
