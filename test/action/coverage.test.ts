import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { counted } from '../support/counting.js';
import { directory, type Files, inside, lines } from '../support/files.js';
import { covrPercentage, judged } from '../support/judge.js';
import {
  bare,
  block,
  BROKEN,
  description,
  FAIL,
  GRADE,
  PASS,
  project,
  testDir,
  TOO_HIGH,
  withTestthat,
} from '../support/packages.js';
import { pullRequest } from '../support/step.js';

const A = 'tests/testthat/test-a.R';

const covr = (files: Files) => covrPercentage(directory(files));

test("the figures are covr's, for S4, R6, reference classes, exclusions and C that both sides share", async () => {
  const base = withTestthat({
    DESCRIPTION: description('Imports: methods, R6'),
    NAMESPACE: lines('import(methods)', 'export(grade)', 'useDynLib(grades)'),
    '.covrignore': 'R/ignored.R\n',
    'R/ignored.R': 'ignored <- function() {\n  1\n}\n',
    'R/classes.R': lines(
      'setGeneric("size", function(x) standardGeneric("size"))',
      'setMethod("size", "numeric", function(x) {',
      '  length(x)',
      '})',
      'Box <- R6::R6Class("Box", public = list(open = function() {',
      '  1',
      '}, shut = function() {',
      '  2 # nocov',
      '}))',
      'Bag <- setRefClass("Bag", methods = list(fill = function() {',
      '  3',
      '}))',
    ),
    'src/cap.c': lines('void cap(int *x) {', '  if (*x > 9)', '    *x = 9;', '}'),
    [A]:
      PASS +
      block('classes', 'expect_equal(size(1) + Box$new()$open() + Bag$new()$fill(), 5)') +
      block('caps', 'expect_equal(.C("cap", 12L, PACKAGE = "grades")[[1]], 9)'),
  });
  const change = {
    [A]: PASS + block('caps', 'expect_equal(.C("cap", 1L, PACKAGE = "grades")[[1]], 1)'),
  };
  const step = await (
    await pullRequest(inside('pkg', base), inside('pkg', change))
  ).step({ inputs: { 'working-directory': 'pkg' } });
  expect(step.outputs).toMatchObject({
    'base-coverage': covr(base),
    coverage: covr({ ...base, ...change }),
  });
  expect(step.annotated('warning')).toEqual([
    'pkg/R/classes.R:1',
    'pkg/R/classes.R:3',
    'pkg/R/classes.R:6',
    'pkg/R/classes.R:11',
    'pkg/src/cap.c:3',
  ]);
  expect(step.file('cobertura.xml')).toMatch(
    /filename="pkg\/src\/cap\.c"[^]*<line number="3" hits="0"/,
  );
});

test("the figure is covr's for C that can tell whether its caller was byte-compiled", async () => {
  const files = withTestthat({
    NAMESPACE: lines('export(grade)', 'useDynLib(grades)'),
    // Byte code keeps equal constants once.
    'R/shared.R': lines(
      'is_shared <- function() {',
      '  for (round in 1:2) answer <- .Call("shared", "a", "a", PACKAGE = "grades")',
      '  answer',
      '}',
    ),
    'src/shared.c': lines(
      '#include <Rinternals.h>',
      'SEXP shared(SEXP a, SEXP b) {',
      '  if (a == b)',
      '    return ScalarLogical(1);',
      '  return ScalarLogical(0);',
      '}',
    ),
    [A]: PASS + block('shares', 'expect_length(replicate(5, is_shared()), 5)'),
  });
  const compiling = { takesNoShortcut: true };
  const { run } = await cli(files, ['--coverage'], compiling);
  expect(run.outputs.coverage).toBe(covrPercentage(directory(files), compiling));
  const withoutJit = await cli(files, ['--coverage'], { env: { R_ENABLE_JIT: '0' } });
  expect(withoutJit.run.outputs.coverage).not.toBe(run.outputs.coverage);
});

// R CMD INSTALL turns the option off, so a test that installs a package has such a process.
test.each(['a', 'c'])("the figure is covr's when script %s keeps no parse data", async (name) => {
  const files = bare({
    'tests/b.R': 'grades::grade(10)\n',
    [`tests/${name}.R`]: lines('options(keep.parse.data = FALSE)', 'library(grades)'),
  });
  const { run } = await cli(files, ['--coverage']);
  expect(run.outputs.coverage).toBe(covr(files));
});

test('the merge, the head itself, a merge queue and `base` each compare with the right commit', async () => {
  const later = {
    'R/grade.R': `# Two\n# more lines.\n${GRADE}`,
    'tests/testthat/test-later.R': TOO_HIGH,
  };
  const pull = await pullRequest(project({ [A]: PASS + FAIL }), { [A]: PASS }, later);
  const ways = [
    [{}, pull.main, 6],
    [{ at: pull.head }, pull.start, 6],
    [{ event: 'merge_group', payload: { merge_group: { base_sha: pull.main } } }, pull.main, 8],
    [{ event: 'push', at: pull.head, inputs: { base: 'main' } }, pull.start, 6],
    [{ event: 'push', at: pull.head, inputs: { base: 'HEAD~1' } }, pull.start, 6],
  ] as const;
  const shared = { 'cache-dir': directory() };
  for (const [options, base, line] of ways) {
    const step = await pull.step({ ...options, inputs: { ...shared, ...options.inputs } });
    expect([step.run.commits.base, step.annotated('warning'), step.outputs['lost-tests']]).toEqual([
      base,
      [`R/grade.R:${line}`],
      '1',
    ]);
  }
});

test('covr changes no verdict, and a failure keeps the figure', async () => {
  const result = await cli(
    withTestthat({
      [A]:
        BROKEN +
        block('sees the counters', 'expect_false(any(grepl("count", deparse(body(grade)))))'),
      'tests/testthat/test-b.R': block('hides from covr', 'skip_on_covr()', 'fail()'),
    }),
    ['--coverage'],
  );
  expect([result.errors, result.run.outputs.coverage]).toEqual([
    [`${A}:2`, 'tests/testthat/test-b.R:3'],
    '60.00',
  ]);
  expect(result.file('summary.md')).toMatch(
    /failed only without covr: `hides from covr[^]*<details>[^]*instrumented by covr: `sees the counters/,
  );
});

test.each<[string, Files, RegExp]>([
  [
    'an unclosed range',
    { 'R/grade.R': `# nocov start\n${GRADE}` },
    /R\/grade\.R has a # nocov start/,
  ],
  [
    'a broken trace',
    {
      [A]: block(
        'breaks',
        'writeLines("x", file.path(.libPaths()[1], "covr_trace_half"))',
        'succeed()',
      ),
    },
    /covr_trace_half is broken/,
  ],
])('%s costs only the figure', async (_, files, note) => {
  const result = await cli(withTestthat({ [A]: PASS, ...files }), ['--coverage']);
  expect([result.status, result.run.outputs.coverage, result.stdout]).toEqual([
    0,
    '',
    expect.stringMatching(note),
  ]);
});

test.each<[string, Files, Files, RegExp]>([
  [
    'does not install',
    { 'R/grade.R': 'grade <- )\n' },
    { 'R/grade.R': GRADE },
    /does not install \(`R\/grade\.R:1`\)/,
  ],
  [
    'lacks a dependency',
    { DESCRIPTION: description('Imports: absentpkg') },
    { DESCRIPTION: description() },
    /any::absentpkg/,
  ],
])('a base that %s costs only the comparison', async (_, base, change, note) => {
  const step = await (
    await pullRequest(withTestthat({ [A]: PASS, ...base }), change)
  ).step({ inputs: { 'fail-on': 'lost-coverage' } });
  expect([step.status, step.outputs.coverage, step.outputs['base-coverage'], step.comment]).toEqual(
    [0, '60.00', '', expect.stringMatching(note)],
  );
});

test('lost tests are found without covr', async () => {
  const step = await (
    await pullRequest(project({ [A]: PASS + FAIL }), { [A]: PASS })
  ).step({ inputs: { coverage: 'false', 'fail-on': 'lost-tests' } });
  expect([step.status, step.outputs['lost-tests']]).toEqual([1, '1']);
});

test('a package that the change leaves alone is tested once', async () => {
  const RUNS = join(directory(), 'runs');
  const step = await (
    await pullRequest(inside('pkg', withTestthat({ [A]: PASS + counted('a') })))
  ).step({ inputs: { 'working-directory': 'pkg' }, env: { RUNS } });
  expect([step.outputs['coverage-delta'], readFileSync(RUNS, 'utf8')]).toEqual(['0.00', 'a ']);
});

test('a push runs slow groups once, and leaves the base for pull requests that skip them or not', async () => {
  const pull = await pullRequest({
    'R/grade.R': GRADE,
    'tests/run.R': lines(
      'source("../R/grade.R")',
      testDir('fast'),
      `if (Sys.getenv("NOT_CRAN") == "true") ${testDir('slow')}`,
    ),
    'tests/fast/test-a.R':
      PASS +
      counted('fast') +
      block('has a key', 'skip(Sys.getenv("API_KEY"))') +
      block('has a mode', 'expect_true(Sys.getenv("MODE") != "x")'),
    'tests/slow/test-a.R': FAIL + counted('slow'),
  });
  const inputs = { 'cache-dir': directory() };
  const runs = async (options: object, env: object) => {
    const RUNS = join(shared, 'runs');
    rmSync(RUNS, { force: true });
    const { outputs } = await pull.step({
      inputs,
      ...options,
      env: { RUNS, API_KEY: 'first-secret', ...env },
    });
    return [readFileSync(RUNS, 'utf8'), outputs['base-coverage'], outputs.coverage];
  };
  const shared = directory();
  expect(await runs({ event: 'push', at: pull.main }, {})).toEqual(['fast slow ', '', '80.00']);
  expect(await runs({}, { API_KEY: 'second-secret' })).toEqual(['fast ', '60.00', '60.00']);
  expect(await runs({}, { MODE: 'other' })).toEqual(['fast fast ', '60.00', '60.00']);
  pull.github.pulls[0].labels.push({ name: 'run-slow-tests' });
  expect(await runs({}, {})).toEqual(['fast slow ', '80.00', '80.00']);
  expect(
    readdirSync(inputs['cache-dir'])
      .map((name) => gunzipSync(readFileSync(join(inputs['cache-dir'], name))))
      .join(),
  ).not.toContain('-secret');
});

test('a failure that an earlier group of the same script causes is still a failure without covr', async () => {
  const result = await cli(
    {
      'R/grade.R': GRADE,
      'tests/run.R': lines('source("../R/grade.R")', testDir('one'), testDir('two')),
      'tests/one/test-a.R': block('leaks', 'options(leaked = grade(80))', 'succeed()'),
      'tests/two/test-a.R': block('suffers', 'expect_null(getOption("leaked"))'),
    },
    ['--coverage'],
  );
  expect([result.errors, result.counts]).toEqual([['tests/two/test-a.R:2'], [1, 1, 0]]);
});

test('edited tinytest expectations, paths in descriptions and files that git calls binary raise no alarm', async () => {
  const tiny = (score: number) =>
    lines(
      'expect_equal(',
      `  grade(${score}), "pass")`,
      'if (TRUE) {',
      `  expect_true(${score} > 0)`,
      '}',
    );
  const base = withTestthat({
    '.gitattributes': '*.R -diff\n',
    'R/grade.R': `# One.\n${GRADE}`,
    'tests/tiny.R': 'tinytest::test_package("grades")\n',
    'inst/tinytest/test_a.R': tiny(80),
    [A]: 'for (path in c("none", system.file(package = "grades"), getwd(), tempdir())) test_that(path, { succeed() })\n',
  });
  const step = await (
    await pullRequest(base, { 'R/grade.R': GRADE, 'inst/tinytest/test_a.R': tiny(90) })
  ).step();
  expect(step.outputs).toMatchObject({ passed: '6', 'lost-lines': '0', 'lost-tests': '0' });
  expect(step.comment).not.toContain('renamed');
});

test.each<[string, Files]>([
  [
    'a function of the package',
    {
      'R/test-helpers.R': 'is_measured <- function() nzchar(Sys.getenv("R_COVR"))\n',
      [A]: PASS + block('hides', 'expect_true(is_measured())'),
    },
  ],
  [
    'a skip that the text does not show',
    { [A]: PASS + block('hides', 'get(paste0("skip_on_", "covr"))()', 'fail()') },
  ],
  [
    'leaving its file without tests',
    {
      [A]: PASS,
      'tests/testthat/test-b.R': `if (!nzchar(Sys.getenv(toupper("r_covr")))) ${block('hides', 'fail()')}`,
    },
  ],
])('a test that hides from covr by %s still fails', async (_, files) => {
  expect((await judged(withTestthat(files), ['--coverage'])).counts).toEqual([1, 1, 0]);
});

test("many processes give covr's figure, with functions that .onLoad() makes anew in each", async () => {
  const files = bare({
    'R/zzz.R': lines(
      'make <- function(isFirst) {',
      '  if (isFirst) function() {',
      '    "first"',
      '  } else function() {',
      '    "later"',
      '  }',
      '}',
      'made <- NULL',
      '.onLoad <- function(...) made <<- make(!file.exists("loaded"))',
      '.onAttach <- function(...) invisible()',
      'each <- Vectorize(function(x) {',
      '  x',
      '})',
    ),
    'tests/a.R': lines('stopifnot(grades:::made() == "first")', 'file.create("loaded")'),
    'tests/b.R': lines('stopifnot(grades:::made() == "later")', 'grades:::each(1:2)'),
    'tests/c.R': 'system2(file.path(R.home("bin"), "Rscript"), "child.txt")\n',
    'tests/child.txt': 'grades::grade(10)\n',
  });
  const { run } = await cli(files, ['--coverage']);
  expect([run.outputs.coverage, run.waits]).toEqual([covr(files), undefined]);

  const recording = { ...files, '.Rprofile': 'options(covr.record_tests = TRUE)\n' };
  const fallback = await cli(recording, ['--coverage']);
  expect(fallback.stderr).toContain('Each R process must instrument the package');
  expect(fallback.run.outputs.coverage).toBe(run.outputs.coverage);
});
