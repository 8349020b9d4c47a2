// R code that is no package, such as a Shiny app or an analysis. It is tested as it stands.
import { existsSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { escapePath, globSync } from 'tinyglobby';
import { isRSource, NOT_OWN_CODE } from '../shared/file-kinds.js';
import { isWithin } from '../shared/repository-paths.js';
import { isDirectory, textIn } from '../shared/system/directories.js';
import { quote, someOf } from '../shared/text/words.js';
import { UserError } from '../shared/user-error.js';
import type { Location } from './checkout/copy.js';
import { readDescription } from './checkout/description.js';
import type { DeclaredGroup } from './config/groups.js';

/** It stands where a package has its name, and names no package. */
export const PROJECT_NAME = 'r-project';

const TESTTHAT = 'tests/testthat';
const LOADS_PACKAGE =
  /\b(?:library|require|requireNamespace|test_check|test_package) *\( *(?:\w+ *= *)?["']?([\w.]+)|([\w.]+)::/g;
const LOADS_FILES = /\b(source|tar_source|load_all|loadSupport) *\(|\bbox::use\b/;

const hasScripts = (root: string): boolean => globSync('tests/*.{R,r}', { cwd: root }).length > 0;

/** The code of the tests, without comments. */
function textOfTests(root: string, declaredDirs: string[]): string {
  const options = { cwd: root, followSymbolicLinks: false };
  const files = globSync(['tests', ...declaredDirs].map(escapePath), options).filter(isRSource);
  return files.map((file) => textIn(root, file).replace(/^[ \t]*#.*/gm, '')).join('\n');
}

/** R makes a NAMESPACE for a package that has none, so only its tests show what it is meant as. */
function testsLoadFiles(root: string, name: string, declaredDirs: string[]): boolean {
  const code = textOfTests(root, declaredDirs);
  const loaded = [...code.matchAll(LOADS_PACKAGE)].map(([, called, prefix]) => called ?? prefix);
  if (loaded.includes(name) || /\btest_(pkg|local) *\(/.test(code)) return false;
  const hasNoRunner = !hasScripts(root) && declaredDirs.length === 0;
  return LOADS_FILES.test(code) || hasNoRunner || !isDirectory(join(root, 'R'));
}

/** A NAMESPACE shows that it is meant as a package, whatever is wrong with its DESCRIPTION. */
export function isProjectAt(root: string, declaredDirs: string[] = []): boolean {
  const text = textIn(root, 'DESCRIPTION');
  const description = readDescription(text);
  const [type = 'package', name] = [description.get('Type'), description.get('Package')];
  if (type.toLowerCase() !== 'package') return true;
  if (existsSync(join(root, 'NAMESPACE'))) return false;
  if (!existsSync(join(root, 'DESCRIPTION'))) return true;
  // R will say why it cannot read this one.
  if (description.size === 0 || text.includes('\0')) return false;
  return name === undefined || testsLoadFiles(root, name, declaredDirs);
}

/**
 * R reads `.Rprofile` and `.Renviron` only where it starts. An app may rely on its repository's.
 */
export function startDirectoryOf(location: Location): string {
  const hasOwn = ['.Rprofile', '.Renviron'].some((name) => existsSync(join(location.root, name)));
  if (hasOwn || location.prefix === '') return location.root;
  const above = { root: dirname(location.root), prefix: location.prefix.replace(/[^/]+\/$/, '') };
  return startDirectoryOf(above);
}

/** The directories that have no runner, and so run as `testthat::test_dir()` would run them. */
export function defaultGroupsOf(
  root: string,
  found: { needsTestDir: boolean; hasScripts: boolean },
): DeclaredGroup[] | undefined {
  const dirs = found.needsTestDir ? ['tests'] : [];
  if (!found.hasScripts && isDirectory(join(root, TESTTHAT))) dirs.push(TESTTHAT);
  if (dirs.length === 0) return undefined;
  const always = { framework: 'testthat', if: [], unless: [], slow: false, env: {} };
  return dirs.map((dir) => ({ name: posix.basename(dir), dir, ...always }));
}

/** Its own R files, outside the tests. */
export function codeFilesOf(root: string, testDirs: string[]): string[] {
  const options = { cwd: root, ignore: NOT_OWN_CODE, followSymbolicLinks: false };
  const files = globSync('**/*.{R,r}', options).sort();
  return files.filter((file) => !testDirs.some((dir) => isWithin(file, dir)));
}

export function hasAnythingToTest(root: string, declaredDirs: string[] = []): boolean {
  const dirs = [TESTTHAT, ...declaredDirs].map((dir) => join(root, dir));
  return existsSync(join(root, 'DESCRIPTION')) || hasScripts(root) || dirs.some(existsSync);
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

function adviceOnPackages(root: string, packages: string[], isTerminal: boolean): string {
  const names = someOf(packages.map(quote), 20);
  const are = packages.length === 1 ? 'is a package' : 'are packages';
  const fact = `${quote(root)} has no DESCRIPTION and no tests, but ${names} below it ${are}.`;
  const [first = ''] = packages;
  if (isTerminal) return `${fact} Name the one to test, as in ${quote(`r-test-action ${first}`)}.`;
  if (packages.length === 1) return `${fact} Set ${quote(`working-directory: ${first}`)}.`;
  const matrix = matrixFor(packages);
  return `${fact} Set \`working-directory\` to one of them, or test each in a matrix:\n${matrix}`;
}

export function requireSomethingToTest(
  root: string,
  declaredDirs: string[] | undefined,
  isTerminal = false,
): void {
  const remedy = isTerminal
    ? "Run the command in a package or a project, or name the package's directory."
    : 'Check out the repository first, and set `working-directory` to the directory of the ' +
      'package or the project.';
  if (!isDirectory(root)) {
    const problem = existsSync(root) ? 'is not a directory' : 'does not exist';
    throw new UserError(`${quote(root)} ${problem}, so it has no DESCRIPTION. ${remedy}`);
  }
  if (hasAnythingToTest(root, declaredDirs)) return;
  const packages = packagesBelow(root);
  if (packages.length > 0) throw new UserError(adviceOnPackages(root, packages, isTerminal));
  throw new UserError(
    `${quote(root)} has no DESCRIPTION file, no \`tests/*.R\` and no \`tests/testthat\`, so ` +
      `there is nothing to test. ${remedy} If the tests lie elsewhere, name their directory or ` +
      'their runner script in `groups`.',
  );
}
