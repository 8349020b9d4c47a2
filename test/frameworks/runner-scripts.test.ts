// A runner script's own errors, and those that only follow from what its framework returned.
import { expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { lines } from '../support/files.js';
import { judged } from '../support/judge.js';
import { bare, block, BROKEN, isOld, withTestthat } from '../support/packages.js';

const GOOD = block('is good', 'succeed()');
const unit = (check: string) =>
  lines('test.a <- function() {', `  RUnit::checkTrue(${check})`, '}');
const units = (dir: string) => `RUnit::runTestSuite(RUnit::defineTestSuite("a", ${dir}))`;

test('an error after failed tests is shown too', async () => {
  const runner = lines('testthat::test_check("grades")', 'stop("afterwards")');
  const result = await cli(
    withTestthat({ 'tests/testthat.R': runner, 'tests/testthat/test-a.R': BROKEN }),
  );
  expect(result.errors).toEqual(['tests/testthat.R:2', 'tests/testthat/test-a.R:2']);
});

test.each([
  [
    lines('if (Sys.getenv("NOT_CRAN") == "true") testthat::test_dir("slow")', 'grades::absent()'),
    2,
  ],
  [
    lines(
      'main <- function() {',
      '  if (Sys.getenv("NOT_CRAN") == "true") testthat::test_dir("slow")',
      '  stop("broken")',
      '}',
      'main()',
      'stopifnot(TRUE)',
    ),
    5,
  ],
])('an error after a skipped group fails the step (%#)', async (runner, line) => {
  const files = bare({
    'tests/a.R': 'testthat::test_dir("fast")\n',
    'tests/b.R': runner,
    'tests/fast/test-a.R': GOOD,
    'tests/slow/test-a.R': GOOD,
  });
  expect((await cli(files, ['--skip-slow-groups'])).errors).toEqual([`tests/b.R:${line}`]);
});

test.each([
  lines(
    'for (dir in c("one", "two")) {',
    '  results <- testthat::test_dir(dir)',
    '  stopifnot(length(results) == 1)',
    '}',
  ),
  lines(
    'results <- testthat::test_dir("one")',
    'if (unlist(results)[0]) 1',
    'testthat::test_dir("two")',
  ),
])('an error that only the filter causes is dropped, and later groups run (%#)', async (runner) => {
  const result = await cli(
    bare({ 'tests/run.R': runner, 'tests/one/test-a.R': GOOD, 'tests/two/test-b.R': GOOD }),
    ['--filter', 'test-b'],
  );
  expect([result.status, result.counts]).toEqual([0, [1, 0, 0]]);
});

test('a function of the package that runs RUnit and gives its verdict adds no group and no failure', async () => {
  const result = await judged(
    bare({
      'R/test.R': lines(
        '.test <- function() {',
        `  results <- ${units('system.file("unitTests", package = "grades")')}`,
        '  failed <- RUnit::getErrors(results)$nFail',
        '  if (failed > 0) stop("unit tests failed")',
        '}',
      ),
      'tests/run.R': 'grades:::.test()\n',
      'inst/unitTests/runit.a.R': unit('FALSE'),
    }),
  );
  expect([result.errors, result.counts]).toEqual([['inst/unitTests/runit.a.R:2'], [0, 1, 0]]);
  expect([result.run.head.groups.map(({ name }) => name), result.run.head.cutShort]).toEqual([
    ['unitTests'],
    [],
  ]);
  expect(result.notes).toEqual([expect.stringContaining('unit tests failed')]);
});

test('an error that follows from failed tests names only its script if its line is unknown', async () => {
  const verdict = 'stopifnot(RUnit::getErrors(results)$nFail == 0)';
  // After scan(), a script's statements can no longer be counted.
  const run = `results <- { scan(text = "1"); ${units('"units"')} }`;
  const result = await cli({
    'tests/run.R': lines(run, verdict, verdict),
    'tests/units/runit.a.R': unit('FALSE'),
  });
  expect(result.notes).toContainEqual(
    expect.stringContaining('After the failed tests, `tests/run.R` stopped with'),
  );
});

test.each([
  ['TRUE', [], [2, 0, 0]],
  ['FALSE', ['tests/make.Rin:'], [1, 1, 0]],
])(
  'a .Rin file runs first, and then the script that it writes (%s)',
  async (value, errors, counts) => {
    const result = await judged(
      bare({
        'tests/make.Rin': lines(
          `writeLines("stopifnot(${value})", "made.R")`,
          'file.create("data")',
        ),
        'tests/a.R': 'stopifnot(file.exists("data"))\n',
      }),
    );
    expect([result.errors, result.counts]).toEqual([errors, counts]);
  },
);

test('a .Rin file that fails is on its line', async () => {
  expect((await judged(bare({ 'tests/make.Rin': lines('x <- 1', 'stop("no")') }))).errors).toEqual([
    'tests/make.Rin:2',
  ]);
});

// Its output differs under covr, which it does not name, so only z.R gives cause to run it again.
const PRINTS = 'c(grades::grade(80), isNamespaceLoaded(paste0("co", "vr")))';
const COMPARES_OUTPUT = {
  'tests/a.R': lines(PRINTS),
  'tests/tools/expected': lines(
    '',
    'R version 4.0.0',
    "Type 'q()' to quit R.",
    '',
    `> ${PRINTS}`,
    '[1] "pass"  "FALSE"',
    '> ',
  ),
  'tests/z.R': 'source("tools/compare.R")\n',
  'tests/tools/compare.R': lines(
    'if (!file.exists("a.Rout")) stop("there is no output")',
    'if (tools::Rdiff("a.Rout", "tools/expected") != 0) stop("the output differs")',
  ),
};

// The library of older frameworks has no covr.
const MODES = isOld ? [[[]]] : [[[]], [['--coverage']]];

test.each(MODES)('a script finds the .Rout of those before it %j', async (flags) => {
  const result = await judged(bare(COMPARES_OUTPUT), flags);
  expect([result.status, result.counts]).toEqual([0, [2, 0, 0]]);
});

test("a failed script's output is in .Rout.fail", async () => {
  const result = await judged(
    bare({
      'tests/a.R': 'stop("no")\n',
      'tests/z.R': 'stopifnot(file.exists("a.Rout.fail"), !file.exists("a.Rout"))\n',
    }),
  );
  expect(result.errors).toEqual(['tests/a.R:1']);
});

test('tests that are commented out do not make a directory a suite that lacks its runner', async () => {
  const result = await judged(
    bare({
      'tests/a.R': 'stopifnot(grades::grade(80) == "pass")\n',
      'tests/by-hand/test-memory.R': lines('  # test_that("leaks", {', 'grade(80)', '  # })'),
    }),
  );
  expect([result.counts, result.notes]).toEqual([[1, 0, 0], []]);
});

const CALLS = 'abcde'.split('').map((name, index, names) => {
  const inner = `${names[index + 1] ?? 'sum'}(); `;
  return `${name} <- function() { ${inner.repeat(40)}}`;
});

test('a runner with millions of paths through its loops and calls is not followed along each', async () => {
  const loops = 'if (FALSE) for (a in LIST) for (b in LIST) for (c in LIST) for (d in LIST) sum(d)';
  const list = `LIST <- c(${Array.from({ length: 50 }, (_, index) => index).join()})`;
  const runner = (dir: string, ...code: string[]) => lines(...code, `testthat::test_dir("${dir}")`);
  const result = await cli({
    'tests/calls.R': runner('calls', ...CALLS, 'if (FALSE) a()'),
    'tests/calls/test-a.R': block('fails', 'fail()'),
    'tests/loops.R': runner('loops', list, loops),
    'tests/loops/test-a.R': block('fails', 'fail()'),
  });
  expect(result.errors).toEqual(['tests/calls/test-a.R:2', 'tests/loops/test-a.R:2']);
});
