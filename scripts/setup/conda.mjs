// Makes the environments of `npm run test:current` and `npm run test:runner`.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { environment, newestR } from '../environments.mjs';
import { installFromCran, missingFrom } from './cran.mjs';
import { run, SetupError, succeeds } from './programs.mjs';

const CONDA_PACKAGES = {
  // After R come the libraries that fs and xml2 are compiled against.
  'newest-r': ['r-base>=4.6', 'libuv', 'libxml2-devel', 'pkg-config', 'zlib'],
  // act runs an action with the Node on the PATH, whichever action.yml asks for.
  runner: ['act', 'actionlint', 'nodejs=24'],
};

/** @param {import('../environments.mjs').EnvironmentName} name */
export function installEnvironment(name) {
  const dir = environment(name);
  const packages = CONDA_PACKAGES[name].join(', ');
  // It is written last, so an environment that was left half made is made again.
  const record = join(dir, 'installed.txt');
  if (existsSync(record) && readFileSync(record, 'utf8') === packages) return;
  if (!succeeds('micromamba', '--version')) {
    throw new SetupError(
      `These tests need ${packages} from conda-forge, and micromamba is not on the PATH. ` +
        'Install micromamba, then try again. `npm test` does not need it.',
    );
  }

  console.log(`Installing ${packages} from conda-forge into ${dir}.`);
  rmSync(dir, { recursive: true, force: true });
  const flags = ['--yes', '--quiet', '--override-channels', '--channel', 'conda-forge'];
  run('micromamba', ['create', ...flags, '--prefix', dir, ...CONDA_PACKAGES[name]], {
    goal: `install ${packages}`,
    remedy: 'Check that micromamba can reach conda-forge, then try again.',
  });
  writeFileSync(record, packages);
}

/** conda-forge's R has no repositories set, so it gets those of the user's R. */
function usersRepositories() {
  const code = 'cat("\\n", getOption("repos"))';
  // .Rprofile may print lines of its own first.
  const printed = execFileSync('Rscript', ['-e', code], { encoding: 'utf8' });
  return printed.slice(printed.lastIndexOf('\n')).trim();
}

/** @param {string[]} frameworks */
export function installNewestR(frameworks) {
  installEnvironment('newest-r');
  const dir = environment('newest-r');
  const variables = newestR();
  /** @type {[string, string[]][]} */
  const libraries = [
    // This R lacks the recommended packages, and without codetools R CMD check finds no fault.
    [join(dir, 'lib', 'R', 'library'), ['codetools']],
    [variables.R_LIBS, frameworks],
  ];
  for (const [library, packages] of libraries) {
    const missing = missingFrom(library, packages);
    if (missing.length === 0) continue;
    installFromCran(library, missing, {
      ...variables,
      PKG_CONFIG_PATH: join(dir, 'lib', 'pkgconfig'),
      REPOSITORIES: usersRepositories(),
    });
  }
}
