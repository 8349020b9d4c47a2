// Code that looks like a test and is none, and tests in places where none was expected.
import { expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { lines } from '../support/files.js';
import { judged } from '../support/judge.js';
import {
  bare,
  block,
  BROKEN,
  description,
  isOld,
  PASS,
  withRUnit,
  withTestit,
  withTestthat,
  withTinytest,
} from '../support/packages.js';
import { lacksSignals } from '../support/systems.js';

const A = 'tests/testthat/test-a.R';
const B = 'tests/testthat/test-b.R';
const INNER = 'tests/testthat/unit/test-x.R';

test('the tests that a test file runs have their own file and lines', async () => {
  const ways = [
    'test_dir("unit", env = environment())',
    'test_file("unit/test-x.R", reporter = get_reporter(), env = environment())',
    'source("unit/test-x.R", local = TRUE)',
    'for (file in dir("unit", full.names = TRUE)) sys.source(file, environment(), chdir = TRUE)',
  ].map((code, index) => ({
    code: lines(code.replace('unit', `unit${index}`)),
    outer: `tests/testthat/test-${index}.R`,
    inner: INNER.replace('unit', `unit${index}`),
  }));
  const files = ways.flatMap(({ code, outer, inner }) => [
    [outer, code],
    [inner, PASS + BROKEN + block('raises', 'x <- 101', 'grade(x)')],
  ]);
  const result = await cli(withTestthat(Object.fromEntries(files)));
  expect([result.status, result.errors, result.counts]).toEqual([
    1,
    ways.flatMap(({ inner }) => [`${inner}:5`, `${inner}:9`]),
    [4, 8, 0],
  ]);
  expect(result.run.head.tests.map(({ file, line, via }) => [file, line, via])).toEqual(
    ways.flatMap(({ outer, inner }) => [1, 4, 7].map((line) => [inner, line, outer])),
  );
  expect(result.notes).toEqual([]);
});

test('a suite that is meant to fail stays a fixture', async () => {
  const result = await judged(
    withTestthat({
      [A]: lines(
        'results <- test_dir("unit", reporter = "silent", stop_on_failure = FALSE)',
        'test_that("counts", { expect_length(results, 1) })',
        'try(test_dir("unit", reporter = "silent"))',
        'test_that("stops", { expect_error(test_dir("unit", reporter = "silent")) })',
      ),
      [INNER]: BROKEN,
    }),
  );
  expect(result.counts).toEqual([2, 0, 0]);
});

test('sourced expectations and assertions have their own file and lines', async () => {
  const result = await cli({
    ...withTinytest({
      'inst/tinytest/test_a.R': 'source("more.R", local = TRUE)\n',
      'inst/tinytest/more.R': lines('expect_true(TRUE)', 'expect_true(FALSE)'),
    }),
    ...withTestit({
      'tests/testit/test-a.R': 'source("more.R", local = TRUE)\n',
      'tests/testit/more.R': lines('assert("a", (TRUE))', 'assert("b", (FALSE))'),
    }),
  });
  expect([result.errors, result.counts]).toEqual([
    ['inst/tinytest/more.R:2', 'tests/testit/more.R:2'],
    [2, 2, 0],
  ]);
});

test("the package's own assert() and test_all() are no tests", async () => {
  const result = await judged({
    ...withTestit({
      'tests/testit/test-a.R': lines(
        'x <- half(4)',
        'refused <- has_error(half("a"))',
        'assert("halves", (x == 2), (refused))',
      ),
    }),
    ...withTinytest({ 'inst/tinytest/test_a.R': 'expect_error(half("a"))\n' }),
    DESCRIPTION: description('Imports: testit', 'Suggests: tinytest'),
    NAMESPACE: 'export(half, test_all)\n',
    'R/half.R': lines(
      'half <- function(x) {',
      '  testit::assert("x is a number", is.numeric(x))',
      '  x / 2',
      '}',
      'test_all <- function(x) x',
    ),
    'tests/own.R': lines('library(grades)', 'test_all(1)'),
  });
  expect([result.counts, result.run.outputs['groups-skipped']]).toEqual([[3, 0, 0], '[]']);
});

test('RUnit leaves functions without source references, and still has each line', async () => {
  const result = await cli(
    withRUnit({
      'inst/unitTests/runit.a.R': lines(
        'test.plain <- function() {',
        '  f <- function(x)   x',
        '  checkTrue(is.null(attr(f, "srcref")))',
        '  checkTrue(is.null(attributes(quote({ 1 }))))',
        '  checkIdentical((function() sys.call())(), quote((function() sys.call())()))',
        '}',
        'test.twice <- function() {',
        '  ok <- TRUE',
        '  checkTrue(ok)',
        '  ok <- FALSE',
        '  checkTrue(ok)',
        '}',
        'test.error <- function() {',
        '  if (TRUE) {',
        '    x <- 1',
        '    x <- absent',
        '  }',
        '}',
      ),
    }),
  );
  expect([result.errors, result.counts]).toEqual([
    [11, 16].map((line) => `inst/unitTests/runit.a.R:${line}`),
    [1, 2, 0],
  ]);
});

test('files after the limit of failures are named, and are not failed tests', async () => {
  const result = await judged(
    withTestthat({
      'tests/testthat.R': lines(
        'options(testthat.progress.max_fails = 1)',
        'testthat::test_check("grades", reporter = "progress")',
      ),
      [A]: BROKEN,
      [B]: PASS,
    }),
  );
  expect([result.errors, result.counts, result.notes]).toEqual([
    [`${A}:2`],
    [0, 1, 0],
    [expect.stringContaining('test-b.R')],
  ]);
});

test('a test that quits, aborts or is interrupted has not passed', async () => {
  const endings = [
    'quit("no")',
    'invokeRestart("abort")',
    ...(lacksSignals ? [] : ['tools::pskill(Sys.getpid(), tools::SIGINT); Sys.sleep(5)']),
  ];
  const files = endings.flatMap((code, index) => [
    [`tests/${index}.R`, `testthat::test_dir("in${index}")\n`],
    [`tests/in${index}/test-a.R`, block('passes', 'succeed()') + block('ends', 'succeed()', code)],
  ]);
  const result = await cli(bare(Object.fromEntries(files)));
  const statuses = result.run.head.tests
    .filter(({ kind }) => kind === 'named')
    .map(({ status }) => status);
  expect([result.status, statuses]).toEqual([1, endings.flatMap(() => ['passed', 'failed'])]);
});

test('a test that a reporter fails afterwards is one test', async () => {
  const result = await cli(
    withTestthat({
      'tests/testthat.R': lines(
        'library(testthat)',
        'test_check("grades", reporter = ps::CleanupReporter(SummaryReporter)$new())',
      ),
      [A]: PASS + block('leaks', 'leaked <<- file(tempfile(), "w")', 'succeed()'),
    }),
  );
  expect([result.errors, result.counts]).toEqual([[`${A}:4`], [1, 1, 0]]);
});

test.skipIf(isOld).each([
  ['withr::defer(clean(), teardown_env())', 3],
  ['scope <- teardown_env()\nwithr::defer(clean(), scope)', 4],
])('an error deferred by %j is on the line that deferred it', async (code, line) => {
  const setUp = lines(
    'clean <- function() stop("left over")',
    'withr::defer(1, teardown_env())',
    code,
    'withr::local_options(list(a = 1), .local_envir = teardown_env())',
  );
  const result = await cli(withTestthat({ 'tests/testthat/setup.R': setUp, [A]: BROKEN }));
  expect(result.errors).toEqual([`tests/testthat/setup.R:${line}`, `${A}:2`]);
});

test('a bad escape or pipe is on its line, wherever it is', async () => {
  const escape = lines('x <- 1', 'y <- "a\\.b"', 'z <- 2');
  const tests = await cli({
    ...withTestthat({ [A]: escape, [B]: lines('x <- 1', 'x |> sum', 'x') }),
    ...withTinytest({ 'inst/tinytest/test_a.R': escape }),
    ...withRUnit({ 'inst/unitTests/runit.a.R': escape }),
    ...withTestit({ 'tests/testit/test-a.R': escape }),
    'tests/plain.R': escape,
  });
  const files = [
    'inst/tinytest/test_a.R',
    'inst/unitTests/runit.a.R',
    'tests/plain.R',
    'tests/testit/test-a.R',
    A,
    B,
  ];
  expect(tests.errors).toEqual(files.map((file) => `${file}:2`));
  expect((await cli(bare({ 'R/a.R': escape, 'tests/a.R': '1\n' }))).errors).toEqual(['R/a.R:2']);
});

test('files that the framework does not look for are named, with its pattern', async () => {
  const result = await cli(withTestit({ 'tests/testit/test_a.R': 'assert("a", (TRUE))\n' }));
  expect([result.status, result.stdout]).toEqual([1, expect.stringMatching(/test_a\.R.*\^test-/)]);
});
