// Faults are planted in the code, to see what each side's tests catch.
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import type { Mutant, Run } from '../../src/shared/model.js';
import { counter } from '../support/counting.js';
import { directory, type Files, lines } from '../support/files.js';
import {
  block,
  PASS,
  project,
  projectWithoutRunner,
  withRUnit,
  withTestit,
  withTestthat,
  withTinytest,
} from '../support/packages.js';
import { pullRequest, type StepOptions } from '../support/step.js';

const A = 'tests/testthat/test-a.R';
const HALF = { 'R/half.R': lines('half <- function(x) {', '  x / 2', '}') };
const GATE = { 'fail-on': 'lost-mutants', coverage: 'false', 'cross-test': 'false' };
const STRONG = block('halves', 'expect_equal(half(6), 3)');
const WEAK = block('halves', 'expect_no_error(half(6))');

const mutants = (run: Run, outcome: Mutant['outcome']) =>
  run.mutation?.mutants.filter((mutant) => mutant.outcome === outcome) ?? [];
const distinct = (texts: (string | undefined)[]) => [...new Set(texts)].sort();
const placesOf = (all: Mutant[]) => distinct(all.map(({ file, line }) => `${file}:${line}`));

async function step(base: Files, change: Files, { inputs, env }: StepOptions = {}) {
  const pull = await pullRequest(base, change);
  return pull.step({ inputs: { ...GATE, mutation: '10', ...inputs }, env });
}

test('a weakened check is found in an S3, S4 or R6 method, a closure and a list', async () => {
  const code = lines(
    'size <- function(x) UseMethod("size")',
    'size.default <- function(x) x * 3',
    'methods::setGeneric("mass", function(x) standardGeneric("mass"))',
    'methods::setMethod("mass", "numeric", function(x) x * 3)',
    'Tank <- R6::R6Class("Tank", public = list(',
    '  level = function(x) x * 3,',
    '  keep = function(path, really = FALSE) if (really) saveRDS(1, path)',
    '))',
    'times <- function(n) {',
    '  function(x) x * n',
    '}',
    'triple <- times(3)',
    'units <- list(yard = function(x) x * 3)',
  );
  const calls = ['size', 'mass', 'Tank$new()$level', 'triple', 'units$yard'];
  const suite = (check: (call: string) => string) =>
    calls.map((call) => block(call, check(`${call}(2)`))).join('');
  const base = withTestthat({
    NAMESPACE: 'S3method(size, default)\n',
    'R/all.R': code,
    [A]: suite((call) => `expect_true(is.null(${call}) || abs(${call} - 6) < 1e-6)`),
  });
  const change = {
    [A]: suite((call) => `expect_true(is.null(${call}) || abs(${call} - 6) < 0.1)`),
  };
  const { run, status, comment, annotated } = await step(base, change, {
    inputs: { parallel: 'true' },
  });

  const lost = mutants(run, 'lost');
  expect(placesOf(lost)).toEqual([10, 13, 2, 4, 6].map((line) => `R/all.R:${line}`));
  expect(distinct(lost.map(({ kind }) => kind))).toEqual(['scale']);
  expect(distinct(lost.map(({ weakened }) => weakened?.name))).toEqual(distinct(calls));
  expect(status).toBe(1);
  expect(comment).toContain('5 tests weakened');
  expect(distinct(annotated('warning'))).toEqual(
    [1, 10, 13, 4, 7].map((line) => `${A}:${line}`).sort(),
  );
});

test('a fault that the head still catches in a roundabout way is not lost', async () => {
  const code = lines(
    'half <- function(x) x / 2',
    'cache <- new.env()',
    'third <- function(x) x / 3',
    'cached_third <- function() if (is.null(cache$value)) (cache$value <- third(9)) else cache$value',
    'quarter <- function(x) x / 4',
    'at_install <- quarter(8)',
  );
  const inChild = 'callr::r(function() grades:::half(6))';
  const base = withTestthat({
    'R/all.R': code,
    'tests/testthat/test-0.R': block('fills the cache', 'cached_third()', 'succeed()'),
    [A]: block('all', 'expect_equal(c(half(6), third(9), quarter(8)), c(3, 3, 2))'),
    'tests/testthat/test-b.R':
      block('from the cache', 'expect_equal(cached_third(), 3)') +
      block('from the installation', 'expect_equal(at_install, 2)') +
      block('from another process', `expect_equal(${inChild}, 3)`),
  });
  const { run, status } = await step(
    base,
    { [A]: block('all', 'expect_no_error(c(half(6), third(9), quarter(8)))') },
    { inputs: { parallel: 'true' } },
  );

  expect(mutants(run, 'lost')).toEqual([]);
  expect(distinct(mutants(run, 'caught').map(({ line, by }) => `${line} ${by?.name}`))).toEqual([
    '1 from another process',
    '3 from the cache',
  ]);
  expect(status).toBe(0);
});

test('faults in code that runs outside any test file are tried without a process for each', async () => {
  const code = lines(
    'rates <- new.env()',
    'rate <- function(n) (n + 1) * (n + 2) / (n + 3) - 1',
    '.onLoad <- function(...) rates$two <- rate(2)',
  );
  const suite = (tolerance: number) => ({
    [A]: block('rate', `expect_equal(rates$two, 1.4, tolerance = ${tolerance})`),
  });
  const base = withTestthat({
    'R/all.R': code,
    'tests/testthat.R': lines(
      'cat("process ", file = Sys.getenv("RUNS"), append = TRUE)',
      'testthat::test_check("grades")',
    ),
    'tests/testthat/test-0.R': block(
      'has a backtrace',
      'expect_s3_class(expect_error(grade(101))$trace, "rlang_trace")',
    ),
    ...suite(1e-6),
  });
  const runs = counter();
  const { run } = await step(base, suite(0.01), runs);

  expect(mutants(run, 'lost')).toMatchObject([{ line: 2, kind: 'scale', by: { name: 'rate' } }]);
  const caught = mutants(run, 'caught');
  expect(distinct(caught.map(({ by }) => by?.name))).toEqual(['rate']);
  expect(runs.times('process')).toBeLessThan(caught.length);
});

const FRAMEWORKS = ['RUnit', 'script', 'testit', 'tinytest'];
const isClose = (name: string, tolerance: number) => `abs(${name}(6) - 3) < ${tolerance}`;

test('a loosened tolerance is found with testit, tinytest, RUnit and a plain script', async () => {
  const code = FRAMEWORKS.map((name) => [`R/${name}.R`, HALF['R/half.R'].replace('half', name)]);
  const suites = (tolerance: number) => ({
    'inst/unitTests/runit-a.R': `test.a <- function() checkTrue(${isClose('RUnit', tolerance)})\n`,
    'tests/a.R': `library(grades)\nstopifnot(${isClose('script', tolerance)})\n`,
    'tests/testit/test-a.R': `assert("a", {\n(${isClose('testit', tolerance)})\n})\n`,
    'inst/tinytest/test_a.R': `expect_true(${isClose('tinytest', tolerance)})\n`,
  });
  const files = { ...Object.fromEntries(code), ...suites(1e-6), NAMESPACE: 'exportPattern(".")\n' };
  const { run } = await step(withTinytest(withRUnit(withTestit(files))), suites(0.1));

  const lost = mutants(run, 'lost').map(({ file, line, kind }) => `${file}:${line} ${kind}`);
  expect(lost.sort()).toEqual(FRAMEWORKS.map((name) => `R/${name}.R:2 scale`));
  expect(run.mutation).toMatchObject({ total: run.mutation?.mutants.length });
});

test('a loosened tolerance is found in a project that has no runner', async () => {
  const suite = (tolerance: number) => ({
    [A]: block('a', `expect_true(${isClose('half', tolerance)})`),
  });
  const { run } = await step(projectWithoutRunner({ ...HALF, ...suite(1e-6) }), suite(0.1));
  expect(mutants(run, 'lost')).toMatchObject([{ file: 'R/half.R', line: 2, kind: 'scale' }]);
  expect(run.mutation).toMatchObject({ total: run.mutation?.mutants.length });
});

test.each([
  ['forks', {}],
  ['a process for each fault', { R_TEST_ACTION_NO_FORK: 'true' }],
])('with %s, a test that needs an earlier file catches nothing by that', async (_, env) => {
  const needy = (check: string) =>
    block('halves', 'expect_true(getOption("first_has_run"))', check);
  const base = project({
    ...HALF,
    'tests/testthat/test-0.R': 'options(first_has_run = TRUE)\n' + PASS,
    [A]: needy('expect_true(TRUE || half(6) > 0); half(6)'),
    'tests/testthat/test-b.R': block('exactly', 'expect_equal(half(6), 3)'),
  });
  const change = {
    'tests/testthat/test-b.R': block('exactly', 'expect_equal(half(6), 3, tolerance = 0.1)'),
  };
  const { run } = await step(base, change, { env });
  expect(mutants(run, 'lost')).toMatchObject([{ kind: 'scale', by: { name: 'exactly' } }]);
  expect(distinct(mutants(run, 'caught').map(({ by }) => by?.name))).toEqual(['exactly']);
});

test('new code gets one fault for each statement, and none where a fault could do harm', async () => {
  const code = lines(
    'sign_of <- function(x) {',
    '  message("looking at ", x + 1)',
    '  if (x > 0) {',
    '    quote(x + 1)',
    '  } else if (x < 0) {',
    '    x * 2',
    '  }',
    '}',
    'is_old <- function(days) days > limit()',
    'write_note <- function(path) writeLines("note", path)',
    'tidy <- function(path, days) if (is_old(days)) write_note(path) else FALSE',
    'count_down <- function(n) {',
    '  while (n > 0) n <- n - 1',
    '  n',
    '}',
    'limit <- function() 15 * 2',
    'scratch <- function() file.path(tempdir(), "none")',
    'keep <- function(path, really) if (really) "note" %>% writeLines(path) else FALSE',
    'keep_all <- function(paths, really) if (really) Map(write.csv, 1, paths) else FALSE',
  );
  const tests = block(
    'runs',
    'suppressMessages(lapply(c(1, -1), sign_of))',
    'expect_false(tidy(file.path(Sys.getenv("KEPT"), "note"), 1))',
    'expect_equal(count_down(3), 0)',
    'path <- scratch()',
    'unlink(path)',
    'expect_false(keep("note", FALSE) || keep_all("note", FALSE))',
  );
  const KEPT = directory();
  const change = { 'R/new.R': code, [A]: PASS + tests };
  const { run, status, outputs } = await step(project({ [A]: PASS }), change, { env: { KEPT } });

  expect(placesOf(mutants(run, 'missed'))).toEqual(['R/new.R:3', 'R/new.R:5', 'R/new.R:6']);
  expect(placesOf(mutants(run, 'caught'))).toEqual(['R/new.R:13', 'R/new.R:14']);
  expect([status, outputs['missed-mutants'], readdirSync(KEPT)]).toEqual([0, '3', []]);
});

test('a weakened helper is found with the base cached, and the page shows its faults', async () => {
  const helper = (body: string) => ({
    'tests/testthat/helper-check.R': `check <- function(x, y) ${body}\n`,
  });
  const pull = await pullRequest(
    withTestthat({
      ...HALF,
      ...helper('expect_equal(x, y)'),
      [A]: block('halves', 'check(half(6), 3)'),
    }),
    helper('expect_equal(x, y, tolerance = 0.1)'),
  );
  const inputs = { 'cache-dir': directory() };
  await pull.step({ inputs });
  const { run, file, stdout } = await pull.step({ inputs: { ...inputs, mutation: '10' } });

  expect(stdout).not.toContain('Testing the base');
  expect(mutants(run, 'lost')).toMatchObject([{ weakened: { file: A, line: 1 } }]);
  expect(file('report.html')).toContain('could be 0.1% too large: caught only at the base');
});

test('a scaled result stays invisible, and code without faults leaves the gate unchecked', async () => {
  const code = lines(
    'quiet <- function(x) invisible(x)',
    'metres <- function(x, unit) switch(unit, k = , km = x * 1000, stop("No such unit."))',
    'keep <- function(x, path) saveRDS(x, path)',
  );
  const suite = (...checks: string[]) => ({
    [A]: block('all', 'keep(quiet("a"), tempfile())', ...checks),
  });
  const base = suite(
    'expect_true(!withVisible(quiet("a"))$visible)',
    'expect_equal(tryCatch(metres(1, "x"), error = conditionCall), quote(metres(1, "x")))',
    'expect_equal(metres(1, "k"), 1000)',
  );
  const change = suite('expect_error(metres(1, "x"))', 'expect_equal(metres(1, "k"), 1000)');
  const { run, status, comment } = await step(project({ 'R/all.R': code, ...base }), change);

  expect([status, mutants(run, 'lost')]).toEqual([0, []]);
  expect(comment).toMatch(/was not checked, because a fault in the function at `R\/all.R:3`/);
});

test('a test that skips in the scratch home proves no loss', async () => {
  const HOME = directory({ key: '' });
  const base = project({
    ...HALF,
    [A]: STRONG,
    'tests/testthat/test-b.R':
      PASS + block('b', 'skip_if_not(file.exists("~/key"))', 'expect_equal(half(2), 1)'),
  });
  const { run, status } = await step(base, { [A]: WEAK }, { env: { HOME } });
  expect([status, run.mutation?.mutants]).toEqual([0, []]);
  expect(run.mutation?.reason).toContain('`tests/testthat/test-b.R` skips or stops');
});

test('part of the suite proves no loss', async () => {
  const base = project({ ...HALF, [A]: STRONG, 'tests/slow/test-b.R': block('b', 'succeed()') });
  const pull = await pullRequest(base, { [A]: WEAK });
  const strict = { ...GATE, 'fail-on': 'lost-mutants, unchecked' };

  const filtered = await pull.step({ inputs: { ...strict, filter: 'a' } });
  expect([filtered.status, filtered.outputs['lost-mutants']]).toEqual([1, '']);
  expect(filtered.comment).toContain('runs only part of the suite');

  const groups = 'quick: tests/testthat\nlong: { dir: tests/slow, slow: true }';
  const skipped = await pull.step({ inputs: { ...GATE, groups, mutation: '10' } });
  expect([skipped.status, skipped.outputs['lost-mutants']]).toEqual([0, '0']);
  expect(skipped.comment).toMatch(/Unconfirmed: .* `long` was skipped/);
});

test('an edit in a skipped group leaves the gate unchecked', async () => {
  const slow = 'tests/slow/test-b.R';
  const groups = 'quick: tests/testthat\nlong: { dir: tests/slow, slow: true }';
  const base = project({ ...HALF, [A]: PASS, [slow]: STRONG });
  const { comment } = await step(base, { [slow]: WEAK }, { inputs: { groups } });
  expect(comment).toContain('not checked, because the change edits the group `long`');
});
