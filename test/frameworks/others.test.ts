import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { directory, lines, write } from '../support/files.js';
import { bare, isOld, withRUnit, withTinytest } from '../support/packages.js';

const TINY = {
  'inst/tinytest/test_a.R': lines(
    'expect_true(TRUE)',
    'ignore(expect_true)(FALSE)',
    'for (x in c(1, 80)) {',
    '  expect_equal(grade(x), "pass")',
    '}',
    'if (TRUE) {',
    '  grade(101)',
    '}',
  ),
  'inst/tinytest/test_b.R': lines('expect_true(TRUE)', 'exit_file("No key")', 'expect_true(FALSE)'),
};
const UNITS = {
  'inst/unitTests/runit.a.R': lines(
    'test.good <- function() { checkTrue(TRUE); checkException(grade(101), silent = TRUE) }',
    'test.bad <- function() {',
    '  checkTrue(TRUE)',
    '  checkEquals(grade(1), "pass")',
    '}',
    'test.error <- function() {',
    '  grade(101)',
    '}',
    'test.off <- function() DEACTIVATED("Later")',
  ),
  'inst/unitTests/runit.b.R': lines('x <- 1', 'stop("outside")'),
};

test.each([[[]], [['--groups', 'tiny: inst/tinytest']]])('tinytest %j', async (flags) => {
  const result = await cli(withTinytest(TINY), flags);
  expect([result.errors, result.counts]).toEqual([
    ['inst/tinytest/test_a.R:4', 'inst/tinytest/test_a.R:7'],
    [3, 2, 1],
  ]);
});

test.each([[[]], [['--groups', 'units: inst/unitTests']]])('RUnit %j', async (flags) => {
  const result = await cli(withRUnit(UNITS), flags);
  expect([result.errors, result.counts]).toEqual([
    ['a.R:4', 'a.R:7', 'b.R:2'].map((place) => `inst/unitTests/runit.${place}`),
    [1, 3, 1],
  ]);
  expect(result.stdout.includes('hid a failure')).toBe(flags.length === 0);
  expect(result.run.head.tests.find(({ name }) => name === 'test.good')?.checks).toBe(2);
});

test.skipIf(isOld)(
  'unitizer passes what it has stored, and names an expression that differs or is new',
  async () => {
    const dir = directory(
      bare({
        'tests/run.R': 'library(unitizer)\nunitize_dir("unitizer")\n',
        'tests/unitizer/a.R': lines('x <- 1', 'x + 1', 'x * 0'),
      }),
    );
    const record = 'library(unitizer); unitize_dir("unitizer", auto.accept = "new")';
    execFileSync('Rscript', ['-e', record], { cwd: join(dir, 'tests'), stdio: 'pipe' });
    expect((await cli(dir)).counts).toEqual([2, 0, 0]);
    write(dir, { 'tests/unitizer/a.R': lines('x <- 2', 'x + 1', 'x * 0', 'sqrt(x)') });
    for (const flags of [[], ['--groups', 'u: tests/unitizer']]) {
      const result = await cli(dir, flags);
      expect([result.errors, result.counts]).toEqual([
        ['tests/unitizer/a.R:2', 'tests/unitizer/a.R:4'],
        [1, 2, 0],
      ]);
    }
  },
);

test(
  'plain scripts pass by their exit status, and fail on the statement that was running',
  { tags: 'quick' },
  async () => {
    const result = await cli(
      bare({
        '.Rbuildignore': '^tests/manual\\.R$\r\n',
        'tests/manual.R': 'stop("never run")\n',
        'tests/block.R': lines(
          'if (require(grades)) {',
          '  stopifnot(TRUE)',
          '  stopifnot(grade(1) == "pass")',
          '}',
        ),
        'tests/quits.r': lines('quit("no")', 'stop("not reached")'),
        'tests/status.R': lines('x <- 1', 'quit("no", 2)'),
        'tests/syntax.R': lines('x <- 1', '', 'y <- )'),
      }),
    );
    expect([result.errors, result.counts]).toEqual([
      ['tests/block.R:3', 'tests/status.R:2', 'tests/syntax.R:3'],
      [1, 3, 0],
    ]);
    expect(result.run.outputs['groups-skipped']).toBe('["manual.R"]');
  },
);

test('saved output that R CMD BATCH wrote is compared, and a difference is on its line', async () => {
  const dir = directory(
    bare({ 'tests/a.R': lines('x <- 1', 'message("to stderr")', 'x + 1', 'new.env()') }),
  );
  execFileSync('R', ['CMD', 'BATCH', '--vanilla', 'a.R', 'a.Rout.save'], {
    cwd: join(dir, 'tests'),
  });
  expect((await cli(dir)).problems).toEqual([]);
  write(dir, { 'tests/a.R': lines('x <- 1', 'message("to stderr")', 'x + 2', 'new.env()') });
  const result = await cli(dir);
  const saved = execFileSync('grep', ['-n', '^> x + 1', 'tests/a.Rout.save'], {
    cwd: dir,
    encoding: 'utf8',
  });
  expect([result.status, result.warnings]).toEqual([0, [`tests/a.Rout.save:${parseInt(saved)}`]]);
  expect(result.stdout).toContain('saved output\n    -> x + 1\n    -[1] 2\n    +> x + 2\n');
  expect((await cli(dir, ['--fail-on', 'warnings'])).status).toBe(1);
});

test('an error that is only passed to message() or warning() does not fail a file', async () => {
  const relay = (how: string) =>
    `tryCatch(stop("offline"), error = function(e) { ${how}(e); TRUE })`;
  const result = await cli(
    withTinytest({
      'inst/tinytest/test_a.R': lines(
        `expect_true(${relay('message')})`,
        `expect_true(${relay('warning')})`,
        'rlang::abort("fatal")',
      ),
    }),
  );
  expect([result.errors, result.counts]).toEqual([['inst/tinytest/test_a.R:3'], [2, 1, 0]]);
});

test('a script may source its test files, or hold data for scan()', async () => {
  const result = await cli(
    bare({
      'tests/run.R': lines(
        'assert <- stopifnot',
        'for (file in list.files("cases", full.names = TRUE)) source(file)',
      ),
      'tests/cases/test-a.R': 'assert(TRUE)\n',
    }),
  );
  expect([result.status, result.run.outputs['groups-skipped']]).toEqual([0, '[]']);
  expect(
    (await cli(bare({ 'tests/a.R': lines('x <- scan()', '1 2', '', 'stopifnot(x == 0)') }))).errors,
  ).toEqual(['tests/a.R:']);
});

test('a runner that insists on tests does not fail a shard that has none', async () => {
  const runner = lines(
    'r <- RUnit::runTestSuite(RUnit::defineTestSuite("a", "units"))',
    'stopifnot(RUnit::getErrors(r)$nTestFunc > 0)',
  );
  const dir = directory(
    bare({ 'tests/run.R': runner, 'tests/units/runit.a.R': 'test.a <- function() 1\n' }),
  );
  const shards = [await cli(dir, ['--shard', '1/2']), await cli(dir, ['--shard', '2/2'])];
  expect([shards.map(({ status }) => status), shards[0].counts[0] + shards[1].counts[0]]).toEqual([
    [0, 0],
    1,
  ]);
});

test("a script's own checks run although its group is slow and skipped", async () => {
  const result = await cli(
    bare({
      'tests/fast.R': 'testthat::test_dir("fast")\n',
      'tests/more.R': lines(
        'stopifnot(FALSE)',
        'if (Sys.getenv("NOT_CRAN") == "true") testthat::test_dir("slow")',
      ),
      'tests/fast/test-a.R': 'test_that("a", { succeed() })\n',
      'tests/slow/test-a.R': 'test_that("b", { succeed() })\n',
    }),
    ['--skip-slow-groups'],
  );
  expect([result.errors, result.run.outputs['groups-skipped']]).toEqual([
    ['tests/more.R:1'],
    '["slow"]',
  ]);
});
