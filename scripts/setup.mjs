// Installs what is missing for the purposes named as arguments: npm packages and R packages into
// the clone, conda-forge's programs into the user's cache and, when run as root, Debian packages on
// the machine.
// It runs before there is a node_modules, so it may import nothing from there.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { findChromium } from './browser.mjs';
import { library, rLibs, ROOT } from './r-library.mjs';
import { installApiDescription } from './setup/api-description.mjs';
import { installOnMachine } from './setup/apt.mjs';
import { installEnvironment, installNewestR } from './setup/conda.mjs';
import { installFromCran, missingFrom } from './setup/cran.mjs';
import { installOldFrameworks } from './setup/old-frameworks.mjs';
import { run, SetupError, succeeds } from './setup/programs.mjs';

const R_PACKAGES = new Map([
  ['demo', ['testthat', 'covr']],
  ['test', ['testthat', 'covr', 'testit', 'tinytest', 'RUnit', 'unitizer', 'xml2', 'Rcpp']],
  ['lint', ['lintr']],
  ['unit', []],
  ['github', []],
  ['browser', []],
  ['old', []],
  ['newest-r', []],
  ['runner', ['testthat', 'covr']],
]);
const DEFAULT_PURPOSES = ['test', 'github', 'browser', 'lint'];
const BROWSER = ['chromium', 'fonts-noto-color-emoji'];
// What curl, openssl, xml2 and fs are compiled against.
const SYSTEM_LIBRARIES = ['libcurl4-openssl-dev', 'libssl-dev', 'libxml2-dev', 'libuv1-dev'];

/** @param {string} purpose */
function rPackagesFor(purpose) {
  const packages = R_PACKAGES.get(purpose);
  if (packages) return packages;
  const known = [...R_PACKAGES.keys()].join(', ');
  throw new SetupError(`Unknown purpose: ${purpose}. Use one or more of ${known}.`);
}

/** @param {string} path */
const modifiedAt = (path) => statSync(join(ROOT, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function installNpmPackages() {
  const installedAt = modifiedAt(join('node_modules', '.package-lock.json'));
  if (installedAt > 0 && installedAt >= modifiedAt('package-lock.json')) return;
  console.log('Installing the npm packages into node_modules.');
  const wording = {
    goal: 'install the npm packages',
    remedy: 'Check that npm is on the PATH and can reach its registry, then try again.',
  };
  // On Windows npm is a batch file, which only a shell can start.
  run('npm', ['ci', '--include=dev'], wording, { shell: process.platform === 'win32' });
}

/** @param {string[]} packages */
async function installCranPackages(packages) {
  const missing = missingFrom(library('current'), packages);
  if (missing.length === 0) return;
  await installOnMachine(SYSTEM_LIBRARIES);
  installFromCran(library('current'), missing, { R_LIBS: rLibs('current') });
}

/** @param {string[]} purposes */
async function setUp(purposes) {
  const rPackages = new Set(purposes.flatMap(rPackagesFor));
  const needsR = purposes.some((purpose) => purpose !== 'unit');
  if (needsR && !succeeds('Rscript', '--version')) {
    throw new SetupError('R is not on the PATH. Install R 4.1 or later first.');
  }
  // These come first, so that nothing else is installed for tests that cannot run.
  if (purposes.includes('runner')) installEnvironment('runner');
  if (purposes.includes('newest-r')) installNewestR(rPackagesFor('test'));
  // The demo runs the committed bundle.
  if (purposes.some((purpose) => purpose !== 'demo')) installNpmPackages();
  await installCranPackages([...rPackages]);
  if (purposes.includes('github')) installApiDescription();
  if (purposes.includes('browser') && !findChromium()) await installOnMachine(BROWSER);
  if (purposes.includes('old')) await installOldFrameworks();
}

/** @param {unknown} error */
function failureLine(error) {
  if (error instanceof SetupError) return error.message;
  // What is left is the file system's errors.
  const cause = error instanceof Error ? error.message : String(error);
  return (
    `Set-up failed: ${cause}. ` +
    'Check that the clone and the temporary directory can be written to, then try again.'
  );
}

const args = process.argv.slice(2);
try {
  await setUp(args.length > 0 ? args : DEFAULT_PURPOSES);
} catch (error) {
  console.error(failureLine(error));
  process.exitCode = 1;
}
