// R packages, from R's configured repositories.
import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { ROOT } from '../r-library.mjs';
import { run } from './programs.mjs';

/**
 * @param {string} library
 * @param {string[]} packages
 */
export const missingFrom = (library, packages) =>
  packages.filter((name) => !existsSync(join(library, name, 'DESCRIPTION')));

/**
 * @param {string} library
 * @param {string[]} packages
 * @param {Record<string, string>} variables For the R that installs them.
 */
export function installFromCran(library, packages, variables) {
  const names = packages.join(', ');
  const place = library.startsWith(ROOT) ? relative(ROOT, library) : library;
  console.log(`Installing ${names} into ${place}. The first time, this takes some minutes.`);
  const wording = {
    goal: `install ${names} from CRAN`,
    remedy: "Check the network, install any system library that R's output names, then try again.",
  };
  const args = [join('scripts', 'install.R'), library, ...packages];
  run('Rscript', args, wording, { env: { ...process.env, ...variables } });
}
