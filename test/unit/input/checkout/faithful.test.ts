import { expect, test } from 'vitest';
import { readDescription } from '../../../../src/input/checkout/description.js';
import { type Borrowing, whyUnfaithful } from '../../../../src/input/checkout/faithful.js';
import { pathsToSiblings } from '../../../../src/input/checkout/siblings.js';
import { howToInstall } from '../../../../src/input/plan/plan.js';
import { isOfPackage } from '../../../../src/shared/file-kinds.js';

type Files = Record<string, string>;

const APP = 'app/DESCRIPTION';
const app = (more = '', imports = 'mid, cli (>= 3.0)', version = '1.0') =>
  `Package: app\nVersion: ${version}\nDepends: R (>= 4.0)\nImports:\n    ${imports}\n${more}`;
const lockfile = (Packages: object) => JSON.stringify({ R: { Version: '4.4' }, Packages });

const BASE: Files = {
  [APP]: app('Suggests: withr\n'),
  'mid/DESCRIPTION': 'Package: mid\nImports: core\n',
  'core/DESCRIPTION': 'Package: core\nVersion: 1\n',
  'other/DESCRIPTION': 'Package: other\n',
  'renv.lock': lockfile({ cli: { Version: '3.0' } }),
};

const siblings = ['mid', 'core', 'other'].map((name) => {
  return { name, prefix: `${name}/`, description: readDescription(BASE[`${name}/DESCRIPTION`]) };
});

async function causesOf(change: Files, lent: string[] = [], more: Partial<Borrowing> = {}) {
  const { causes } = await whyUnfaithful({
    prefix: 'app/',
    changed: Object.keys(change),
    read: async (path) => ({ before: BASE[path], after: change[path] ?? BASE[path] }),
    isOwn: (path) => path.startsWith('app/') && isOfPackage(path.slice('app/'.length)),
    isJob: true,
    jobText: 'run: psql -f tests/db/fill.sql && Rscript tests/a.R',
    checkoutVariables: [],
    siblings,
    lent,
    ...more,
  });
  return causes.join();
}

test.each<[string, Files, string[]?]>([
  ['changes code', { 'app/R/a.R': '' }],
  ['adds a dependency', { [APP]: app('Suggests: withr, zip\nRemotes: r-lib/zip@main\n') }],
  ['moves one to another field', { [APP]: app('', 'mid, withr,\n cli(>=3.0)') }],
  ['asks for a newer R', { [APP]: BASE[APP].replace('4.0', '4.1') }],
  ['is a release', { 'core/DESCRIPTION': 'Package: core\nVersion: 2\n' }, ['NAMESPACE']],
  ['adds to the lockfile', { 'renv.lock': lockfile({ cli: { Version: '3.0' }, zip: {} }) }],
  ["alters another directory's lockfile", { 'other/renv.lock': '{}' }],
  [
    'alters prose',
    { 'README.md': '', 'app/man/a.Rd': '', 'app/_pkgdown.yml': '', '.github/CODEOWNERS': '' },
  ],
  ['alters a package that is not needed', { 'other/R/a.R': '' }],
  ["alters only a needed package's tests", { 'core/tests/a.R': '', 'core/NEWS.md': '' }],
  ['alters only tests, beside a generated file', { 'app/tests/a.R': '' }, ['NAMESPACE']],
])('a change that %s leaves the base faithful', async (_, change, lent) => {
  expect(await causesOf(change, lent)).toBe('');
});

test.each<[Files, RegExp, string[]?]>([
  [{ [APP]: app() }, /drops `withr`/],
  [{ [APP]: app('Suggests: withr\n', 'mid, cli (>= 3.6)') }, /another version of `cli`/],
  [{ [APP]: app('Suggests: withr\nRemotes: r-lib/cli\n') }, /alters `Remotes`/],
  [{ 'renv.lock': lockfile({ cli: { Version: '3.6' } }) }, /alters `renv.lock`/],
  [
    { '.github/workflows/tests.yml': '' },
    /alters `.github.workflows.tests.yml`, which may have set up/,
  ],
  [{ '.github/actions/set-up/action.yml': '' }, /action.yml/],
  [{ 'app/Dockerfile': '' }, /Dockerfile/],
  [{ 'spec/cases.csv': '' }, /cases.csv/],
  [{ 'app/tests/db/fill.sql': '' }, /fill.sql/],
  [{ 'app/.Renviron': '' }, /alters `app\/.Renviron`/],
  [{ 'app/.Rprofile': '' }, /alters `app\/.Rprofile`/],
  [{ 'core/R/a.R': '' }, /alters `core`, which this package depends on/],
  [{ 'app/R/a.R': '' }, /may alter `app\/NAMESPACE`/, ['NAMESPACE']],
  [{ 'app/tests/make.R': '' }, /may alter `app\/tests\/made.csv`/, ['tests/made.csv']],
])('%j makes it unfaithful', async (change, cause, lent) => {
  expect(await causesOf(change, lent)).toMatch(cause);
});

test('a package of the repository is installed from there', () => {
  const known = { siblings: pathsToSiblings(siblings, 'app/') };
  const names = ['core', 'cli'];
  expect(howToInstall(names, known)).toContain('`extra-packages: local::../core, any::cli`');
  expect(howToInstall(names, { ...known, isTerminal: true })).toMatch(
    /^run `install.packages\("cli"\)` in R and `R CMD INSTALL ..\/core`/,
  );
});

test.each([
  ['Imports: cli (>= 3)', 'Suggests: cli (>= 3)', []],
  ['Imports: cli (>= 3)', 'Suggests: cli', []],
  ['Imports: cli (>= 3)\nLinkingTo: cli', 'Imports: cli (>= 3)', []],
  ['Suggests: cli (>= 3)', 'Suggests: cli', ['drops the version requirement of `cli`']],
  ['Imports: cli (>= 3)', 'Suggests: cli (>= 4)', ['asks for another version of `cli`']],
])('%j becomes %j', async (before, after, causes) => {
  const borrowing = { prefix: '', changed: ['DESCRIPTION'], siblings: [], lent: [] };
  const found = await whyUnfaithful({
    ...borrowing,
    read: async () => ({ before, after }),
    isOwn: () => true,
    checkoutVariables: [],
  });
  expect(found.causes).toEqual(causes);
});

test.each(['app/tests/cases.csv', 'app/R/a.R'])(
  'tests that find the checkout by a variable may read %s there',
  async (path) => {
    const through = (dir: string) =>
      causesOf({ [path]: '', 'NEWS.md': '' }, [], { checkoutVariables: [['ROOT', dir]] });
    expect(await through('')).toBe(`alters \`${path}\`, which the tests may read through \`ROOT\``);
    expect(await through('app/inst')).toBe('');
  },
);

test("a project may load any of the repository's packages that the job has, and itself", async () => {
  const withInstalled = (name: string, path: string) =>
    causesOf({ [path]: '' }, [], { installed: new Set([name]) });
  expect(await withInstalled('other', 'other/R/a.R')).toMatch(/alters `other`, which this job/);
  expect(await withInstalled('app', 'app/R/a.R')).toMatch(/alters `app`, which this job/);
  expect(await withInstalled('app', 'app/tests/a.R')).toBe('');
  expect(await withInstalled('cli', 'other/R/a.R')).toBe('');
});

test('in a terminal no workflow has run, but .Rprofile has', async () => {
  const terminal = { isJob: false, jobText: 'source("R/settings.R")' };
  expect(await causesOf({ 'app/R/settings.R': '' }, [], terminal)).toMatch(/settings.R/);
  expect(await causesOf({ '.github/workflows/tests.yml': '' }, [], terminal)).toBe('');
});
