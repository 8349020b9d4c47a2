// What is installed is what R CMD build would make of the checkout.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { commit, directory, type Files, git, inside, lines, repository } from '../support/files.js';
import { covrPercentage, judged } from '../support/judge.js';
import { bare, block, description, GRADE, withTestthat } from '../support/packages.js';
import { pullRequest } from '../support/step.js';
import { lacksLinks, lacksShell } from '../support/systems.js';

const script = (code: string, files: Files = {}) => bare({ 'tests/a.R': `${code}\n`, ...files });
const PASSES = 'stopifnot(grades::grade(80) == "pass")';
const CAPS = 'library(grades); stopifnot(.C("cap", 12L, PACKAGE = "grades")[[1]] == 9)';
const CAP = lines('void cap(int *x) {', '  if (*x > 9)', '    *x = 9;', '}');
const SPARE = lines('void spare(int *x) {', '  *x = 0;', '}');
const NAMESPACE = 'useDynLib(grades)\n';

test.each<[string, Files, RegExp]>([
  [
    'R code',
    { '.Rbuildignore': 'docs\r\n', 'R/read_docs.R': 'f <- function() 1\n' },
    /without R\/read_docs\.R, which line 1 of \.Rbuildignore, docs, leaves out/,
  ],
  [
    'a directory named like an old one',
    {
      'R/f.R': 'f <- function() 1\nstopifnot(dir.exists("src/fold"))\n',
      'src/fold/a.h': '',
      'src/a.c': CAP,
    },
    /without src\/fold\/a\.h, which R CMD build, by one of its own rules/,
  ],
])('%s that a build leaves out is not installed, and is named', async (_, files, note) => {
  const result = await judged(script('grades:::f()', files));
  expect([result.status, result.stdout]).toEqual([1, expect.stringMatching(note)]);
});

test('a pattern counts with its spaces, and one that is no pattern stops the build', async () => {
  expect((await judged(script(PASSES, { '.Rbuildignore': 'grade \n' }))).status).toBe(0);
  const invalid = await judged(script(PASSES, { '.Rbuildignore': '^a$\n*.log\n' }));
  expect(invalid.errors).toEqual(['.Rbuildignore:2']);
});

const READS = (path: string) => `stopifnot(file.exists(${path}))`;
const INSTALLED = (path: string) => READS(`system.file(${path}, package = "grades")`);

test.each<[string, Files, RegExp]>([
  [
    'keeps its installation path',
    script(PASSES, { 'R/path.R': 'path <- system.file(package = "grades")\n' }),
    /hard-coded installation path[^]*inside a function/,
  ],
  [
    'has a help page without a title',
    script(PASSES, { 'man/grade.Rd': '\\name{grade}\\alias{grade}\n' }),
    /^man\/grade\.Rd: [^]*\\title/m,
  ],
  [
    'has a malformed version',
    script(PASSES, { DESCRIPTION: description().replace('1.0', 'one') }),
    /^DESCRIPTION: R CMD build refuses[^]*version/m,
  ],
])('a package that %s fails as under R CMD check, with covr too', async (_, files, text) => {
  const result = await judged(files, ['--coverage'], { takesNoShortcut: true });
  expect([result.status, result.stdout]).toEqual([1, expect.stringMatching(text)]);
});

test('scripts that need what is not installed fail as under R CMD check, with covr too', async () => {
  const scripts = {
    'tests/a.R': lines(READS('file.path("..", "inst", "a.csv")')),
    'tests/b.R': lines(INSTALLED('"templates", ".gitignore"')),
    'tests/c.R': lines(INSTALLED('"big/b.csv"')),
    // covr's library has the tests.
    'tests/d.R': lines(INSTALLED('"tests"')),
  };
  const files = bare({
    ...scripts,
    '.Rbuildignore': '^a$\n^inst/big$\n',
    'inst/a.csv': '',
    'inst/templates/.gitignore': 'x\n',
    'inst/big/b.csv': '',
  });
  const { status, stdout, errors, failedUnderCheck } = await judged(files, ['--coverage']);
  expect([status, failedUnderCheck]).toEqual([1, Object.keys(scripts)]);
  expect(errors).toEqual(Object.keys(scripts).map((name) => `${name}:1`));
  expect(stdout).toMatch(/tests\/a\.R refers to inst\/a\.csv, .*copies only tests\/.*system\.file/);
  expect(stdout).toMatch(
    /refers to inst\/templates\/\.gitignore, which R CMD build, by one of its own rules/,
  );
  expect(stdout).toMatch(/refers to inst\/big\/b\.csv, which line 2 of \.Rbuildignore/);
  expect(stdout).toContain('4 tests failed');
});

test('what is kept from CRAN still runs, and only its group has the package around it', async () => {
  const { counts, notes } = await cli(
    withTestthat({
      '.Rbuildignore': lines('test-local', 'big[.]csv'),
      'tests/a.R': lines(READS('"big.csv"'), 'stopifnot(!dir.exists("../R"), file.create("made"))'),
      'tests/big.csv': '',
      'tests/testthat/test-local.R': block('looks', READS('c("../../R", "../made")'), 'succeed()'),
      'tests/z.R': lines(
        READS('c("made", "../00_pkg_src/grades/R")'),
        'stopifnot(!dir.exists("../R"))',
      ),
    }),
  );
  expect([counts, notes]).toEqual([
    [3, 0, 0],
    [expect.stringMatching(/a\.R` refers to `tests\/big\.csv.*will not find it/)],
  ]);
});

test.skipIf(lacksShell)(
  'a configure script from Windows runs, and the source that it writes gets no annotation',
  async () => {
    const configure = '#!/bin/sh\r\necho "made <- function() stop()" > R/made.R\r\n';
    expect((await judged(script('grades:::made', { configure }))).status).toBe(0);
    const pull = await pullRequest(script(PASSES), { configure });
    const step = await pull.step();
    expect([step.status, step.annotated('notice')]).toEqual([0, []]);
  },
);

test('a Makevars that works only in order is built in order, with coverage too', async () => {
  const Makevars = lines(
    'OBJECTS = a.o b.o',
    'all: $(SHLIB)',
    'a.o: made.h',
    'made.h:',
    '\tsleep 1; echo > made.h',
  );
  const files = script(CAPS, {
    NAMESPACE,
    'src/Makevars': Makevars,
    'src/a.c': CAP,
    'src/b.c': `#include "made.h"\n${SPARE}`,
  });
  expect((await judged(files)).status).toBe(0);
  const measured = await cli(files, ['--coverage'], { env: { MAKEFLAGS: '-j4' } });
  expect([measured.status, measured.notes]).toEqual([0, []]);
});

test.skipIf(lacksShell).each<[string, Files]>([
  [
    'bootstrap.R',
    {
      DESCRIPTION: description('Config/build/bootstrap: TRUE'),
      'bootstrap.R': lines(
        'dir.create("src")',
        'file.copy(file.path(dirname(getwd()), "core", "cap.c"), "src")',
        'writeLines("x", "../written")',
      ),
    },
  ],
  [
    'configure',
    { configure: lines('#!/bin/sh', 'mkdir src; cp ../core/cap.c src; echo x > ../written') },
  ],
])(
  'through %s a package reaches the repository, on both sides and in the cache',
  async (_, files) => {
    const base = {
      ...inside('pkg', script(CAPS, { NAMESPACE, 'R/grade.R': '', ...files })),
      'core/cap.c': CAP,
    };
    const pull = await pullRequest(base, { 'core/cap.c': CAP + SPARE });
    const inputs = { 'working-directory': 'pkg', 'cache-dir': directory() };
    const step = await pull.step({ inputs });
    expect([step.status, step.outputs['base-coverage'], step.outputs.coverage]).toEqual([
      0,
      '100.00',
      '57.14',
    ]);
    expect(step.annotated('notice')).toEqual([]);
    const next = await pullRequest({ ...base, 'core/cap.c': CAP + SPARE }, { 'core/cap.c': CAP });
    expect((await next.step({ inputs })).outputs['base-coverage']).toBe('57.14');
  },
);

test('a header outside the package is found, and one outside the repository is explained', async () => {
  const files = script(CAPS, {
    NAMESPACE,
    'src/Makevars': 'PKG_CPPFLAGS = -I../../core\n',
    'src/a.c': '#include "cap.h"\n',
  });
  const dir = repository({ ...inside('pkg', files), 'core/cap.h': CAP });
  expect((await cli(dir, ['pkg'])).status).toBe(0);
  git(join(dir, 'pkg'), 'init', '--quiet');
  const alone = await cli(join(dir, 'pkg'));
  expect(alone.stdout).toMatch(/src\/Makevars.? names .?\.\.\/\.\.\/core.*outside the repository/);
});

test.skipIf(lacksLinks)('a change to the target of a link is a change to the package', async () => {
  const dir = repository({
    ...inside('pkg', script(PASSES, { 'R/grade.R': '' })),
    'common/grade.R': GRADE,
  });
  symlinkSync('../../common/grade.R', join(dir, 'pkg/R/linked.R'));
  commit(dir, {});
  commit(dir, { 'common/grade.R': `${GRADE}spare <- function() {\n  1\n}\n` });
  const { run } = await cli(dir, ['pkg', '--base', 'HEAD~1']);
  expect(run.outputs).toMatchObject({ 'base-coverage': '60.00', coverage: '50.00' });
  expect(run.unshown).toEqual([{ file: 'pkg/R/linked.R', target: 'common/grade.R' }]);
});

test("covr's options in .Rprofile count", async () => {
  const dir = directory(
    script(PASSES, {
      '.Rprofile': 'options(covr.exclude_pattern = "stop\\\\(")\n',
    }),
  );
  const { run } = await cli(dir, ['--coverage']);
  expect([run.outputs.coverage, covrPercentage(dir)]).toEqual(['75.00', '75.00']);
});

test('a test that passes only thanks to an ignored neighbour is told so', async () => {
  const result = await cli(
    withTestthat({
      '.Rbuildignore': 'test-local\\.R$\n',
      'inst/a.csv': 'a\n',
      'tests/testthat/test-local.R': block('local', 'succeed()'),
      'tests/testthat/test-a.R': block('reads', 'expect_true(file.exists("../../inst/a.csv"))'),
    }),
  );
  expect(result.status).toBe(0);
  expect(result.file('summary.md')).toMatch(/`inst\/a.csv`. The tests found it here, but R CMD/);
});
