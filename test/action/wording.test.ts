// What the report says is true, and names what the reader will find in the source.
import { expect, test } from 'vitest';
import { lines } from '../support/files.js';
import { block, BROKEN, GRADE, PASS, withTestit, withTestthat } from '../support/packages.js';
import { pullRequest } from '../support/step.js';

const A = 'tests/testthat/test-a.R';
const aboveTheFold = (text: string) => text.split('<details>')[0];

test('functions are named as they are written, and new code in `# nocov` is named', async () => {
  const code = lines(
    'color <- function() {',
    '  1',
    '}',
    'colour <- color',
    'memoise <- memoize <- function() {',
    '  2',
    '}',
    'Cat <- R6::R6Class("Cat", public = list(speak = function() {',
    '  3',
    '}))',
    'Dog <- R6::R6Class("Dog", public = list(speak = function() {',
    '  4',
    '}))',
    'Dog$set("public", "sit", function() {',
    '  5',
    '})',
    'wrapper <- function() {',
    '  inner <- function() {',
    '    6',
    '  }',
    '  inner()',
    '}',
  );
  const calls =
    'c(color(), memoise(), Cat$new()$speak(), Dog$new()$speak(), Dog$new()$sit(), wrapper())';
  const base = withTestthat({
    'R/names.R': code,
    '.Rbuildignore': 'unused\n',
    'R/unused.R': 'unused <- 1\n',
    [A]: PASS + block('all', `expect_length(${calls}, 6)`),
  });
  const change = { [A]: PASS, 'R/grade.R': GRADE.replace('  "pass"', '  gc() # nocov\n$&') };
  const { comment } = await (await pullRequest(base, change)).step();
  const open = aboveTheFold(comment);
  const names = [...open.matchAll(/, in `(.*?)\(\)`/g)].map(([, name]) => name);
  expect(names).toEqual(['color', 'memoise', 'Cat$speak', 'Dog$speak', 'Dog$sit', 'wrapper']);
  expect(open).toMatch(/left out of coverage:\*\* 1 line \(\[grade\.R:8\].*# nocov/);
  expect([open, comment].map((text) => text.includes('.Rbuildignore'))).toEqual([false, true]);
});

test('a line that covr cannot see is not measured, and the failure points to it', async () => {
  const units = (divisor: number) =>
    lines(
      'units <- local({',
      '  shrink <- function(x) {',
      `    x / ${divisor}`,
      '  }',
      '  list(shrink = shrink, kilo = function(x) shrink(x))',
      '})',
      'shrink <- units$shrink',
      'kilo <- units$kilo',
      'half <- function(x) {',
      `  x / ${divisor + 1}`,
      '}',
      'halve <- half',
      'third <- function(x) {',
      '  x / 3',
      '}',
      'parts <- list(third = third)',
    );
  const suite = (third: string) =>
    block('k', 'expect_equal(kilo(2000), 2)') + block('t', `expect_equal(${third}(3), 1)`);
  const base = withTestthat({
    'R/units.R': units(1000),
    [A]: suite('third'),
  });
  const step = await (
    await pullRequest(base, { 'R/units.R': units(1024), [A]: suite('parts$third') })
  ).step();
  expect(step.annotated('notice')).toEqual(['R/units.R:10']);
  expect(step.stdout).toMatch(/::error.*covr cannot measure: R\/units\.R:3, in units\$shrink\(\)/);
  expect(step.comment).toMatch(/not measured by covr:\*\* 1 line \(\[units\.R:3\]/);
  expect(step.comment).toContain('lost lines of `third()` may still run unmeasured');
  expect(step.file('report.html')).toContain('"marks":"  U');
});

test('checks that testit ignores are named on their line, and a loop that goes is folded', async () => {
  const checks = ['(is.character(x))', '(nchar(x) == 4)', '(x == "pass")'];
  const file = 'tests/testit/test-a.R';
  const before = lines(
    'assert("words", {',
    'x <- grade(80)',
    ...checks,
    '(TRUE)',
    '})',
    'assert("range", {',
    '  for (i in 50:99) (grade(i) == "pass")',
    '})',
  );
  const after = lines(
    'assert("words", {',
    '  check_word(grade(80))',
    '  (TRUE)',
    '})',
    'assert("range", {',
    '  (sapply(50:99, grade) == "pass")',
    '})',
  );
  const helper = lines('check_word <- function(x) {', ...checks, '}');
  const pull = await pullRequest(withTestit({ [file]: before }), {
    [file]: after,
    'tests/testit/helper.R': helper,
  });
  const step = await pull.step({ inputs: { coverage: 'false', 'fail-on': 'lost-tests' } });
  const open = aboveTheFold(step.comment);
  expect(open).toMatch(
    /⚠️[^]*“words”.*3 checks in the helper function `check_word\(\)` can never fail/,
  );
  expect([open, step.comment].map((text) => text.includes('down from 50'))).toEqual([false, true]);
  expect(step.annotated('warning')).toEqual(['tests/testit/helper.R:2']);
});

test('a repeat says what it is, in a fold of the log, and names no group that was skipped', async () => {
  const pull = await pullRequest(
    withTestthat({
      [A]: block('asks', 'expect_type(is_measured(), "logical")') + BROKEN,
      'R/asks.R': 'is_measured <- function() nzchar(Sys.getenv("R_COVR"))\n',
      'tests/rare.R': 'if (nzchar(Sys.getenv("RARE"))) testthat::test_dir("rare")\n',
      'tests/rare/test-a.R': PASS,
    }),
  );
  const { stdout, run } = await pull.step({ event: 'push', inputs: { coverage: 'true' } });
  const [, ...parts] = stdout.split(/^::(?:end)?group::/m);
  const withFailure = parts.filter((part) => /^│ .*Failure.*is broken/m.test(part));
  expect(withFailure.map((part) => part.split('\n')[0])).toEqual([
    'Group testthat',
    expect.stringMatching(/^Group testthat, repeated\. Running .* again without covr/),
  ]);
  expect(run.waits?.join()).toContain('We ran testthat again without covr');
  expect(stdout).not.toMatch(/Running .*rare/);
});
