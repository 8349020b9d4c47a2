// Debian's releases of the frameworks, for `npm run test:old`.
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { library } from '../r-library.mjs';
import { aptGet, hasApt, installOnMachine, isRoot, updatePackageLists } from './apt.mjs';
import { run, SetupError } from './programs.mjs';

const UNPACKED = ['r-cran-testit', 'r-cran-tinytest', 'r-cran-runit', 'r-cran-xml2'];

/** @param {string} downloads */
function unpackIntoLibrary(downloads) {
  for (const file of readdirSync(downloads)) {
    const wording = {
      goal: `unpack ${file}`,
      remedy: 'Check that the disk has room, then try again.',
    };
    run('dpkg', ['--extract', file, 'unpacked'], wording, { cwd: downloads });
  }
  const packages = join(downloads, 'unpacked', 'usr', 'lib', 'R', 'site-library');
  mkdirSync(library('old'), { recursive: true });
  cpSync(packages, library('old'), { recursive: true, verbatimSymlinks: true });
}

/** testthat is installed on the machine, for its many dependencies. The rest are only unpacked. */
export async function installOldFrameworks() {
  if (!hasApt()) {
    throw new SetupError(
      "The older frameworks are Debian's packages, and there is no apt-get. Run this on Debian 12.",
    );
  }
  await installOnMachine(['r-cran-testthat']);
  if (existsSync(library('old'))) return;

  console.log(`Unpacking Debian's ${UNPACKED.join(', ')} into .r-library.`);
  if (isRoot()) await updatePackageLists();
  const downloads = mkdtempSync(join(tmpdir(), 'debian-'));
  try {
    await aptGet(['download', '-qq', ...UNPACKED], downloads);
    unpackIntoLibrary(downloads);
  } finally {
    rmSync(downloads, { recursive: true });
  }
}
