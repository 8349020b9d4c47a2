// R's own install of the package, with all of its checks, into a temporary library.
import type { Launch } from '../../shared/launch/r-launcher.js';
import { forR } from '../../shared/launch/r-platform.js';
import { InstallFailure } from './build-failure.js';
import { explainInstallLog } from './install-failure.js';
import { reuseObjects } from './object-reuse.js';
import {
  type Installation,
  makeFlags,
  newBuildDirectory,
  type Recipe,
  runLogged,
  serialMakeFlags,
} from './recipe.js';

export async function install(
  recipe: Recipe,
  { isSpare }: Pick<Launch, 'isSpare'>,
  sameSourcesBuild?: () => Promise<Installation>,
): Promise<Installation> {
  const { r, sources } = recipe;
  const build = newBuildDirectory(recipe);
  const { dir, source, library } = build;
  if (sources.project) return { source, library, instrumented: false, env: {} };
  if (sameSourcesBuild) await reuseObjects(recipe, source, sameSourcesBuild);

  const attempt = (MAKEFLAGS: string): ReturnType<typeof runLogged> => {
    const launch = { cwd: dir, env: { MAKEFLAGS }, isSpare };
    return runLogged(['INSTALL', '-l', forR(library), forR(source)], launch, recipe);
  };
  const flags = makeFlags(r, source);
  let result = await attempt(flags);
  // Not every Makevars can be built in parallel. The second try keeps what the first one compiled.
  const mayNeedOrder = result.log.includes('compilation failed') && flags !== serialMakeFlags(r);
  if (!result.hasPassed && mayNeedOrder) result = await attempt(serialMakeFlags(r));
  if (!result.hasPassed)
    throw new InstallFailure(await explainInstallLog(result.log, build, recipe));

  const env = { _R_CHECK_PACKAGE_NAME_: recipe.source.name };
  return { source, library, instrumented: false, env };
}
