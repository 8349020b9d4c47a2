// R code that is no package, such as a Shiny app or an analysis. It is tested as it stands.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { globSync } from 'tinyglobby';
import { isWithin } from '../shared/repository-paths.js';
import { isDirectory } from '../shared/system/directories.js';
import { quote, someOf } from '../shared/text/words.js';
import { UserError } from '../shared/user-error.js';
import type { DeclaredGroup } from './config/groups.js';

/** It stands where a package has its name, and names no package. */
export const PROJECT_NAME = 'r-project';

const TESTTHAT = 'tests/testthat';
const NOT_OWN_CODE = ['**/{renv,packrat,node_modules,*.Rcheck}/**'];

const hasScripts = (root: string): boolean => globSync('tests/*.{R,r}', { cwd: root }).length > 0;

/** A NAMESPACE shows that it is meant as a package, whatever is wrong with its DESCRIPTION. */
export function isProject(root: string, description: Record<string, string | undefined>): boolean {
  const { Package: name, Type: type, error } = description;
  if (type !== undefined && type.toLowerCase() !== 'package') return true;
  if (name !== undefined || existsSync(join(root, 'NAMESPACE'))) return false;
  return error === undefined || !existsSync(join(root, 'DESCRIPTION'));
}

/** Without a script, `tests/testthat` runs as `testthat::test_dir()` would run it. */
export function defaultGroupsOf(root: string): DeclaredGroup[] | undefined {
  if (hasScripts(root) || !isDirectory(join(root, TESTTHAT))) return undefined;
  const always = { if: [], unless: [], slow: false, env: {} };
  return [{ name: 'testthat', dir: TESTTHAT, framework: 'testthat', ...always }];
}

/** Its own R files, outside the tests. */
export function codeFilesOf(root: string, testDirs: string[]): string[] {
  const options = { cwd: root, ignore: NOT_OWN_CODE, followSymbolicLinks: false };
  const files = globSync('**/*.{R,r}', options).sort();
  return files.filter((file) => !testDirs.some((dir) => isWithin(file, dir)));
}

export function hasAnythingToTest(root: string, declaredDirs: string[] = []): boolean {
  const dirs = [TESTTHAT, ...declaredDirs].map((dir) => join(root, dir));
  return existsSync(join(root, 'DESCRIPTION')) || hasScripts(root) || dirs.some(isDirectory);
}

function packagesBelow(root: string): string[] {
  const options = { cwd: root, ignore: [...NOT_OWN_CODE, '**/{tests,inst}/**'], deep: 3 };
  const files = globSync('*/**/DESCRIPTION', options).sort();
  return files.map((file) => posix.dirname(file));
}

function matrixFor(packages: string[]): string {
  return [
    'strategy:',
    '  matrix:',
    `    package: [${packages.map((dir) => JSON.stringify(dir)).join(', ')}]`,
    'steps:',
    '  - uses: OWNER/r-test-action@v1',
    '    with:',
    '      working-directory: ${{ matrix.package }}',
  ].join('\n');
}

export function requireSomethingToTest(root: string, declaredDirs: string[] | undefined): void {
  if (hasAnythingToTest(root, declaredDirs)) return;
  const packages = isDirectory(root) ? packagesBelow(root) : [];
  if (packages.length > 0) {
    const names = someOf(packages.map(quote), 20);
    const lead = `${quote(root)} has no DESCRIPTION and no tests, but ${names}`;
    throw new UserError(
      packages.length === 1
        ? `${lead} below it is a package. Set \`working-directory\` to it.`
        : `${lead} below it are packages. Set \`working-directory\` to one, or to each in a ` +
            `matrix:\n${matrixFor(packages)}`,
    );
  }
  const problem = isDirectory(root)
    ? 'has no DESCRIPTION file, no `tests/*.R` and no `tests/testthat`, so there is nothing to test'
    : 'does not exist, so it has no DESCRIPTION';
  throw new UserError(
    `${quote(root)} ${problem}. Check out the repository first, ` +
      'and set `working-directory` to the directory of the package or the project.',
  );
}
