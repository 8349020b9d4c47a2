import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { directory, lines } from '../support/files.js';
import { block, description, isOld, PASS, withTestthat } from '../support/packages.js';

const A = 'tests/testthat/test-a.R';

/** Optimizing the C++ headers would take longer than all the rest. */
function unoptimized() {
  const flags = ['CXX', 'CXX11', 'CXX14', 'CXX17', 'CXX20'].map((name) => `${name}FLAGS = -O0`);
  return { env: { R_MAKEVARS_USER: join(directory({ Makevars: lines(...flags) }), 'Makevars') } };
}

test('Catch failures are in the C++ file, through either function, with registered symbols', async () => {
  const result = await cli(
    withTestthat({
      DESCRIPTION: description('LinkingTo: testthat'),
      NAMESPACE: 'useDynLib(grades, .registration = TRUE)\n',
      'src/runner.cpp': lines(
        '#define TESTTHAT_TEST_RUNNER',
        '#include <testthat.h>',
        '#include <R_ext/Rdynload.h>',
        'static const R_CallMethodDef calls[] = {{"run_testthat_tests", (DL_FUNC) &run_testthat_tests, 1}, {NULL, NULL, 0}};',
        'extern "C" void R_init_grades(DllInfo *dll) { R_registerRoutines(dll, NULL, calls, NULL, NULL); R_useDynamicSymbols(dll, FALSE); }',
      ),
      'src/test-sum.cpp': lines(
        '#include <testthat.h>',
        'context("sums") {',
        '  test_that("good") { expect_true(1 + 1 == 2); }',
        '  test_that("bad") {',
        '    expect_true(1 + 1 == 3);',
        '  }',
        '}',
      ),
      [A]: block('C++', 'expect_cpp_tests_pass("grades")'),
      'tests/testthat/test-b.R': 'run_cpp_tests("grades")\n',
    }),
    [],
    unoptimized(),
  );
  expect(result.problems.map(({ file, line, title }) => `${file}:${line} ${title}`)).toEqual([
    'src/test-sum.cpp:5 bad',
    'src/test-sum.cpp:5 bad',
  ]);
  expect(result.counts).toEqual([1, 2, 0]);
});

test.skipIf(isOld)('an error thrown by Rcpp code is on the line of the test', async () => {
  const result = await cli(
    withTestthat({
      DESCRIPTION: description('Imports: Rcpp', 'LinkingTo: Rcpp'),
      NAMESPACE: lines('useDynLib(grades)', 'importFrom(Rcpp, evalCpp)'),
      'src/root.cpp': lines(
        '#include <Rcpp/Lightest>',
        'RcppExport SEXP root(SEXP x) {',
        'BEGIN_RCPP',
        '  if (Rcpp::as<double>(x) < 0) Rcpp::stop("negative");',
        '  return x;',
        'END_RCPP',
        '}',
      ),
      'R/root.R': 'root <- function(x) .Call("root", x, PACKAGE = "grades")\n',
      [A]: block('roots', 'expect_equal(root(1), 1)', 'root(-1)'),
    }),
    [],
    unoptimized(),
  );
  expect(result.errors).toEqual([`${A}:3`]);
  expect(result.problems[0].message).toContain('negative');
});

test.each([
  ['src/a.c', lines('int f(void) {', '  return absent;', '}')],
  ['src/a.f90', lines('subroutine f()', '  x = = 1', 'end subroutine')],
  ['R/a.R', lines('f <- function() {', '  1 +* 2', '}')],
  ['R/a.R', lines('x <- 1', 'y <- absent(x)')],
  ['R/zzz.R', lines('.onLoad <- function(...) {', '  stop("no licence")', '}')],
  ['R/zzz.R', lines('.onAttach <- function(...) {', '  stop("no licence")', '}')],
])('a package that does not install or load is annotated in %s (%#)', async (file, code) => {
  const result = await cli(withTestthat({ [file]: code, [A]: PASS }));
  expect([result.status, result.errors]).toEqual([1, [`${file}:2`]]);
});
