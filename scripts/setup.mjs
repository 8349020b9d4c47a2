// Installs what is missing for the purposes named as arguments: npm packages, system libraries and R packages.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { library, rLibs, ROOT } from './r-library.mjs';

const R_PACKAGES = {
  demo: ['testthat', 'covr'],
  test: ['testthat', 'covr', 'testit', 'tinytest', 'RUnit', 'unitizer', 'xml2', 'Rcpp'],
  lint: ['lintr'],
  old: [],
};
// What curl, openssl, xml2 and fs are compiled against.
const SYSTEM_LIBRARIES = ['libcurl4-openssl-dev', 'libssl-dev', 'libxml2-dev', 'libuv1-dev'];
const OLD_FRAMEWORKS = ['r-cran-testit', 'r-cran-tinytest', 'r-cran-runit'];

const run = (program, args, options) =>
  execFileSync(program, args, { stdio: 'inherit', cwd: ROOT, ...options });
const succeeds = (program, ...args) => spawnSync(program, args, { stdio: 'ignore' }).status === 0;

function fail(message) {
  console.error(message);
  process.exit(1);
}

function installDebian(packages) {
  const missing = packages.filter((name) => !succeeds('dpkg', '--status', name));
  if (missing.length === 0 || !succeeds('apt-get', '--version')) return;
  if (process.getuid() !== 0) {
    console.log(`If an R package fails to build, run: sudo apt-get install ${missing.join(' ')}`);
    return;
  }
  run('apt-get', ['update', '-qq']);
  run('apt-get', ['install', '-y', '-qq', '--no-install-recommends', ...missing], {
    env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
  });
}

function installNpm() {
  if (!existsSync(join(ROOT, 'node_modules', '.package-lock.json')))
    run('npm', ['ci', '--include=dev'], { shell: process.platform === 'win32' });
}

function installCran(packages) {
  const missing = packages.filter(
    (name) => !existsSync(join(library('current'), name, 'DESCRIPTION')),
  );
  if (missing.length === 0) return;
  installDebian(SYSTEM_LIBRARIES);
  console.log(
    `Installing ${missing.join(', ')} into .r-library. The first time, this takes some minutes.`,
  );
  run('Rscript', [join('scripts', 'install.R'), library('current'), ...missing], {
    env: { ...process.env, R_LIBS: rLibs('current') },
  });
}

/** Debian's testthat is installed on the machine, with its many dependencies. The others are only unpacked. */
function installOld() {
  if (!succeeds('apt-get', '--version'))
    fail("The older frameworks are Debian's packages, so this needs Debian 12.");
  installDebian(['r-cran-testthat']);
  if (existsSync(library('old'))) return;
  const dir = mkdtempSync(join(tmpdir(), 'debian-'));
  if (process.getuid() === 0) run('apt-get', ['update', '-qq']);
  run('apt-get', ['download', '-qq', ...OLD_FRAMEWORKS, 'r-cran-xml2'], { cwd: dir });
  for (const file of readdirSync(dir)) run('dpkg', ['--extract', file, 'unpacked'], { cwd: dir });
  mkdirSync(library('old'), { recursive: true });
  cpSync(join(dir, 'unpacked', 'usr', 'lib', 'R', 'site-library'), library('old'), {
    recursive: true,
    verbatimSymlinks: true,
  });
  rmSync(dir, { recursive: true });
}

const purposes = process.argv.length > 2 ? process.argv.slice(2) : ['test', 'lint'];
if (!succeeds('Rscript', '--version')) fail('R is not on the PATH. Install R 4.1 or later first.');
if (purposes.some((purpose) => purpose !== 'demo')) installNpm();
installCran([
  ...new Set(
    purposes.flatMap((purpose) => R_PACKAGES[purpose] ?? fail(`Unknown purpose: ${purpose}`)),
  ),
]);
if (purposes.includes('old')) installOld();
