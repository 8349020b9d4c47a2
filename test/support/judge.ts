// Asks R itself for the right answer.
import { execFile, execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { expect } from 'vitest';
import { cli } from './cli.js';
import { directory, type Files } from './files.js';
import { type ShortcutOptions, shortcuts } from './shortcuts.js';
import { basicVariables } from './systems.js';

// Only installing and the tests bear on our verdict, and the other checks take most of the time.
// --extra-arch leaves out those that only read the sources.
const CHECK_FLAGS = ['--extra-arch', '--no-manual', '--no-examples', '--ignore-vignettes'];

const variablesFor = (options?: ShortcutOptions) => ({
  ...basicVariables(),
  ...shortcuts(options).env,
});

function rCommand(args: string[], cwd: string, options?: ShortcutOptions) {
  const R_PROFILE_USER = join(cwd, 'profile');
  const env = { ...variablesFor(options), R_PROFILE_USER, _R_CHECK_FORCE_SUGGESTS_: 'false' };
  return new Promise<boolean>((resolve) => {
    execFile('R', ['CMD', ...args], { cwd, env }, (error) => resolve(error === null));
  });
}

/** Whether R CMD build, and then R CMD check's install and tests, succeed. */
async function check(dir: string, options?: ShortcutOptions) {
  const out = directory({ profile: 'options(repos = character())\n' });
  if (!(await rCommand(['build', dir], out, options))) return { passes: false, failedScripts: [] };
  const flags = [...CHECK_FLAGS, '--no-stop-on-test-error'];
  const passes = await rCommand(['check', ...flags, 'grades_1.0.tar.gz'], out, options);
  const log = readFileSync(join(out, 'grades.Rcheck', '00check.log'), 'utf8');
  // Any other error would make a fixture look red for the wrong reason.
  expect(log).toMatch(passes ? /checking tests/ : /checking tests|can be installed \.\.\. ERROR/);
  const failedLogs = globSync('tests/*.Rout.fail', { cwd: join(out, 'grades.Rcheck') });
  return { passes, failedScripts: failedLogs.map((name) => name.replace(/out\.fail$/, '')).sort() };
}

/** Runs the command on a package, and expects the verdict that R CMD check gives. */
export async function judged(files: Files, flags: string[] = [], options?: ShortcutOptions) {
  const dir = directory(files);
  const [result, { passes, failedScripts }] = await Promise.all([
    cli(dir, flags, options),
    check(dir, options),
  ]);
  expect(result.status, result.stdout).toBe(passes ? 0 : 1);
  return { ...result, failedUnderCheck: failedScripts };
}

/** The percentage that a bare covr gives, in a copy of the package. */
export function covrPercentage(dir: string, options?: ShortcutOptions) {
  const cwd = directory();
  cpSync(dir, cwd, { recursive: true });
  const code = 'cat(sprintf("%.2f", covr::percent_coverage(covr::package_coverage())))';
  return execFileSync('Rscript', ['-e', code], {
    cwd,
    env: variablesFor(options),
    encoding: 'utf8',
    stdio: 'pipe',
  });
}
