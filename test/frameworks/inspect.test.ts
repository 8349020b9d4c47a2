import { beforeEach, expect, test } from 'vitest';
import { inspect } from '../../src/input/inspect.js';
import type { Inspection } from '../../src/input/plan/inspection.js';
import { directory } from '../support/files.js';
import { bare } from '../support/packages.js';

const RUN = 'testit::test_pkg("grades", dir = "a")';
const FLAG = 'Sys.getenv("NOT_CRAN")';

// Each script, and what is read from it when NOT_CRAN is true and no other flag is set.
const CASES = [
  [RUN, 'tests/a'],
  [`if (${FLAG} == "true") ${RUN}`, 'tests/a slow NOT_CRAN'],
  [`on <- isTRUE(as.logical(${FLAG}))\nif (on || interactive()) ${RUN}`, 'tests/a slow NOT_CRAN'],
  [`if (!identical(tolower(${FLAG}), "true")) q("no")\n${RUN}`, 'tests/a slow NOT_CRAN'],
  [`nzchar(${FLAG}) || quit()\n${RUN}`, 'tests/a slow NOT_CRAN'],
  [`at_home <- function() ${FLAG} == "true"\nif (at_home()) ${RUN}`, 'tests/a slow NOT_CRAN'],
  [
    `main <- function() {\n if (${FLAG} == "") return()\n ${RUN}\n}\nmain()`,
    'tests/a slow NOT_CRAN',
  ],
  [`on <- FALSE\nif (${FLAG} == "true") on <- TRUE\nif (on) ${RUN}`, 'tests/a slow NOT_CRAN'],
  [`if (!testthat:::on_cran() && requireNamespace("x")) ${RUN}`, 'tests/a slow NOT_CRAN'],
  [`if (${FLAG} == "true" || unknown()) ${RUN}`, 'tests/a NOT_CRAN'],
  [
    `if (unknown()) Sys.setenv(NOT_CRAN = "true")\nif (${FLAG} == "true") ${RUN}`,
    'tests/a NOT_CRAN',
  ],
  [`if (${FLAG} != "true") ${RUN}`, 'tests/a off NOT_CRAN'],
  [`if (Sys.getenv("DB", "none") != "none") ${RUN}`, 'tests/a off DB'],
  [`tryCatch(library(x), error = function(e) quit())\n${RUN}`, 'tests/a'],
  ['for (d in c("a", "b")) testit::test_pkg("grades", d)', 'tests/a, tests/b'],
  [
    `dirs <- c("a", if (${FLAG} == "true") "b")\nlapply(dirs, function(d) testthat::test_dir(d))`,
    'tests/a, tests/b slow NOT_CRAN',
  ],
  ['testthat::test_dir(unknown())', '?'],
  ['setwd("a")\ntestthat::test_dir(".")', 'tests/a'],
  ['source("a/run.R")', 'tests/a'],
  ['library(tinytest)\ntest_package("grades", testdir = "unit")', 'inst/unit'],
  [
    'suite <- RUnit::defineTestSuite("x", dirs = system.file("unit", package = "grades"))\nRUnit::runTestSuite(suite)',
    'inst/unit',
  ],
  ['x <- matrix(1)[, 1]\nstopifnot(x == 1)', ''],
  ['this does not parse', ''],
];

let inspection: Inspection | undefined;

beforeEach(async () => {
  const scripts = Object.fromEntries(CASES.map(([code], index) => [`tests/${index}.R`, code]));
  const root = directory(
    bare({ ...scripts, 'tests/a/run.R': RUN, 'tests/b/x': '', 'inst/unit/x': '' }),
  );
  const options = {
    startDirectory: root,
    checkout: root,
    env: { ...process.env, NOT_CRAN: 'true' },
    scratch: directory(),
    signal: new AbortController().signal,
  };
  inspection ??= await inspect({ root, prefix: '', isProject: false }, options);
});

test.each(CASES.map(([code, expected], index) => [code, expected, index]))(
  '%j',
  (_, expected, index) => {
    const calls = inspection?.scripts.find(({ file }) => file === `tests/${index}.R`)?.calls ?? [];
    const words = calls.map(({ dir = '?', needsNotCran, live, flags }) => [
      dir,
      needsNotCran && 'slow',
      !live && 'off',
      ...(needsNotCran || calls.length === 1 ? flags : []),
    ]);
    expect(words.map((parts) => parts.filter(Boolean).join(' ')).join(', ')).toBe(expected);
  },
);
