// A small package, `grades`, and tests for it.
import { type Files, lines } from './files.js';

export const isOld = process.env.FRAMEWORKS === 'old';

export const GRADE = lines(
  'grade <- function(score) {',
  '  if (score > 100) {',
  '    stop("score is too high")',
  '  }',
  '  if (score < 50) {',
  '    return("fail")',
  '  }',
  '  "pass"',
  '}',
);

export const description = (...fields: string[]) =>
  lines(
    'Package: grades',
    'Version: 1.0',
    'Title: Grades',
    'Description: Grades scores.',
    'License: GPL-2',
    'Encoding: UTF-8',
    'Author: Test',
    'Maintainer: Test <test@example.org>',
    'Config/testthat/edition: 3',
    ...fields,
  );

export const bare = (files: Files): Files => ({
  DESCRIPTION: description(),
  NAMESPACE: 'export(grade)\n',
  'R/grade.R': GRADE,
  ...files,
});

export const withTestthat = (files: Files) =>
  bare({ 'tests/testthat.R': lines('library(testthat)', 'test_check("grades")'), ...files });

export const projectWithoutRunner = (files: Files): Files => ({
  'R/grade.R': GRADE,
  'tests/testthat/helper.R':
    'for (file in dir("../../R", full.names = TRUE)) source(file, local = TRUE)\n',
  ...files,
});

/** Told of no package, testthat loads pkgload to look for one. That doubles the time of a run. */
export const testDir = (dir: string) =>
  `testthat::test_dir("${dir}", reporter = "check", package = "tools", load_package = "installed")`;

/** The same code with no package around it. Nothing is built, so this is the quickest to test. */
export const project = (files: Files) =>
  projectWithoutRunner({ 'tests/testthat.R': lines(testDir('testthat')), ...files });

export const withTestit = (files: Files) =>
  bare({ 'tests/all.R': lines('library(testit)', 'test_pkg("grades")'), ...files });

export const withTinytest = (files: Files) =>
  bare({ 'tests/tiny.R': 'tinytest::test_package("grades")\n', ...files });

export const withRUnit = (files: Files) =>
  bare({
    'tests/units.R': lines(
      'library(RUnit)',
      'library(grades)',
      'printTextProtocol(runTestSuite(defineTestSuite("all", system.file("unitTests", package = "grades"))))',
    ),
    ...files,
  });

export const block = (name: string, ...body: string[]) =>
  lines(`test_that("${name}", {`, ...body.map((line) => `  ${line}`), '})');

export const PASS = block('high scores pass', 'expect_equal(grade(80), "pass")');
export const FAIL = block('low scores fail', 'expect_equal(grade(10), "fail")');
export const TOO_HIGH = block('101 is refused', 'expect_error(grade(101), "high")');
export const BROKEN = block('is broken', 'expect_equal(grade(80), "merit")');
