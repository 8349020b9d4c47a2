// A project is a repository with a layout of its own.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { commit, directory, inside, lines, repository, write } from '../support/files.js';
import { block, FAIL, GRADE, PASS } from '../support/packages.js';
import { pullRequest } from '../support/step.js';

const A = 'tests/testthat/test-a.R';

test('a runner starts where its paths lead, and what it loads does not also run alone', async () => {
  const { counts, errors, run } = await cli({
    DESCRIPTION: 'Package: study\nImports: notinstalled\n',
    'R/grade.R': GRADE,
    'tests/all.R': lines(
      'stopifnot("--file=tests/all.R" %in% commandArgs())',
      'source("R/grade.R")',
      'for (file in list.files("tests", "^check", full.names = TRUE)) source(file)',
    ),
    'tests/check-low.R': 'stopifnot(grade(10) == "fail")\n',
    'tests/check-merit.R': 'best <- grade(90)\nstopifnot(best == "merit")\n',
    'tests/beside.R': lines('source("../R/grade.R")', 'testthat::test_dir(".")'),
    'tests/test-pass.R': PASS,
  });
  expect(run.head.tests.map(({ name }) => name).sort()).toEqual(['all.R', 'high scores pass']);
  expect([counts, errors]).toEqual([[1, 1, 0], ['tests/check-merit.R:2']]);
});

test('a runner at the root is found, and a file that it leaves out is named', async () => {
  const check = (score: number) =>
    `test.grade <- function() checkEquals(grade(${score}), "pass")\n`;
  const { counts, errors, run } = await cli(
    {
      'R/grade.R': GRADE,
      'main.R': 'testthat::test_dir("tests")\nstop("This is no runner.")\n',
      'runTests.R': lines(
        'library(RUnit)',
        'source("R/grade.R")',
        'suite <- function() defineTestSuite("all", "tests", "^[0-9]")',
        'runTestSuite(suite())',
      ),
      'tests/1.R': check(80),
      'tests/2.R': check(10),
      'tests/forgotten.R': check(80),
    },
    ['--coverage'],
  );
  expect([counts, errors]).toEqual([[1, 1, 0], ['tests/2.R:1']]);
  expect(run.notes).toContainEqual(expect.stringMatching(/^No test of `tests\/forgotten.R` ran/));
  expect(run.head.coverage?.map(({ file }) => file)).toEqual(['R/grade.R']);
});

test('a runner at the root gives way to one in tests/', async () => {
  const { counts } = await cli({
    'run_tests.R': 'testthat::test_dir("tests/testthat")\nstop("The tests ran twice.")\n',
    'tests/testthat.R': 'testthat::test_dir("testthat")\n',
    [A]: block('adds', 'succeed()'),
  });
  expect(counts).toEqual([1, 0, 0]);
});

test('a script at the root that runs one file does not hide the others', async () => {
  const { run } = await cli({
    'test.R': `testthat::test_file("${A}")\n`,
    [A]: block('adds', 'succeed()'),
    'tests/testthat/test-b.R': block('subtracts', 'succeed()'),
  });
  expect(run.notes).toEqual([expect.stringMatching(/^No test of `tests\/testthat\/test-b.R` ran/)]);
});

test('test functions that nothing calls do not pass', async () => {
  const { status, stdout } = await cli({ 'tests/a.R': 'test_a <- function() stop()\n' });
  expect([status, stdout]).toEqual([1, expect.stringMatching(/no script calls .*tests\/a\.R/)]);
});

test('a path that is put together leads to its own file, and not to a namesake', async () => {
  const { run, errors } = await cli({
    'R/grade.R': GRADE,
    'tests/all.R': lines(
      'root <- dirname(getwd())',
      'source(file.path(root, "R", "grade.R"))',
      'source(file.path(root, "tests", "low.R"))',
      'if (FALSE) lapply(list.files(here::here("tests"), "^slow", full.names = TRUE), source)',
    ),
    'tests/low.R': 'stopifnot(grade(10) == "fail")\n',
    'tests/slow.R': 'stop("The runner decides on this file.")\n',
    'tests/grade.R': 'stop("No script loads this file.")\n',
  });
  expect(run.head.tests.map(({ name }) => name).sort()).toEqual(['all.R', 'grade.R']);
  expect(errors).toEqual(['tests/grade.R:1']);
});

test("testthat's files in tests/ itself run as in test_dir(), beside other scripts", async () => {
  const { counts, errors, run } = await cli({
    'R/grade.R': GRADE,
    'tests/helper.R': 'source("../R/grade.R")\n',
    'tests/test_grade.R': block('is wrong', 'expect_equal(grade(10), "pass")') + PASS,
    'tests/smoke.R': 'source("R/grade.R")\n',
  });
  expect([counts, errors, run.notes]).toEqual([[2, 1, 0], ['tests/test_grade.R:2'], []]);
});

test("testthat's files that expect the root as their directory stay scripts", async () => {
  const script = lines('library(testthat)', 'source("R/grade.R")') + PASS;
  const { status, run } = await cli({ 'R/grade.R': GRADE, 'tests/test_grade.R': script });
  expect([status, run.head.groups.map(({ name }) => name)]).toEqual([0, ['scripts']]);
});

test('a runner whose directory cannot be told gets a declaration that works', async () => {
  const runner = lines(
    'source(tolower("LOAD.r"))',
    'testthat::test_dir(tolower("TESTS/testthat"))',
  );
  const project = {
    'R/grade.R': GRADE,
    [A]: PASS,
    'tests/run.R': runner,
    'load.r': 'source("R/grade.R")\n',
  };
  const [, groups] = /--groups "(.*)"/.exec((await cli(project)).stdout) ?? [];
  const declared = await cli(project, ['--groups', groups]);
  expect([declared.status, declared.counts]).toEqual([0, [1, 0, 0]]);
});

test("an app below the root has its side's repository around it, and the root's .Rprofile", async () => {
  const helper = lines(
    'root <- system("git rev-parse --show-toplevel", intern = TRUE)',
    'stopifnot(normalizePath(getOption("shared")) == normalizePath(file.path(root, "shared")))',
    'source(file.path(root, "shared", "limit.R"), local = TRUE)',
    'source("../../R/grade.R", local = TRUE)',
  );
  const limit = (value: number) => block('limit', `expect_equal(limit, ${value})`);
  const base = {
    '.Rprofile': 'options(shared = file.path(getwd(), "shared"))\n',
    'shared/limit.R': 'limit <- 50\n',
    ...inside('app', {
      'R/grade.R': GRADE,
      'tests/testthat/helper.R': helper,
      [A]: limit(50) + PASS + FAIL,
    }),
  };
  const endpoint = lines('#* @get /ping', 'function() {', '  "pong"', '}');
  const change = {
    'shared/limit.R': 'limit <- 60\n',
    ...inside('app', { [A]: limit(60) + PASS, 'plumber.R': endpoint }),
  };
  const inputs = {
    'working-directory': 'app',
    'min-patch-coverage': '100',
    'fail-on': 'unchecked',
  };
  const step = await (await pullRequest(base, change)).step({ inputs });
  expect(step.run.base?.tests.map(({ status }) => status)).toEqual(['passed', 'passed', 'passed']);
  expect(step.outputs).toMatchObject({
    failed: '0',
    'lost-tests': '1',
    'lost-lines': '1',
    conclusion: 'failure',
  });
  expect(step.summary).toMatch(/min-patch-coverage.*not checked.*app\/plumber\.R:2–4/);
});

test("one module's function does not stand in for another's of the same name", async () => {
  const module = (name: string, body: string, isTested = true) => ({
    [`app/${name}/main.R`]: lines('server <- function(x) {', `  ${body}`, '}'),
    ...(isTested && {
      [`tests/testthat/test-${name}.R`]:
        `source("../../app/${name}/main.R", local = TRUE)\n` +
        block('serves', 'expect_true(is.numeric(server(1)))'),
    }),
  });
  const base = {
    ...module('kept', 'x + 1'),
    ...module('untested', 'x - 1'),
    ...module('deleted', 'x * 2'),
  };
  const change = {
    ...module('added', 'x / 3'),
    'tests/testthat/test-untested.R': null,
    'tests/testthat/test-deleted.R': null,
    'app/deleted/main.R': null,
  };
  const step = await (await pullRequest(base, change)).step();
  expect(step.outputs).toMatchObject({ 'lost-tests': '1', passed: '2' });
  expect(step.summary).toMatch(/is gone \(\[test-untested\.R/);
  expect(step.summary).not.toMatch(/is gone \(\[test-deleted\.R/);
  expect(step.run.head.coverage?.map(({ file, rows }) => [file, rows[0][2]]).sort()).toEqual([
    ['app/added/main.R', 1],
    ['app/kept/main.R', 1],
    ['app/untested/main.R', 0],
  ]);
  expect(step.annotated('warning')).toEqual(['app/untested/main.R:2']);
});

test('ignored data reaches each attempt unspoiled, and does not keep the base from the cache', async () => {
  const spoils = block(
    'spoils its data',
    'expect_equal(file.size("../../data/big.bin"), 2^20)',
    'cat("more", file = "../../data/big.bin", append = TRUE)',
    'expect_equal(grade(80), "pass")',
  );
  const base = {
    '.gitignore': 'data/\n',
    'R/grade.R': GRADE,
    'tests/testthat/helper.R': 'source("../../R/grade.R")\n',
    [A]: spoils,
  };
  const dir = write(repository(base), {
    'data/big.bin': Buffer.alloc(2 ** 20),
    'R/grade.R': GRADE.replace('"pass"', '"merit"'),
  });
  const cacheDir = directory();
  const { errors, run } = await cli(dir, ['--base', 'main', '--cache-dir', cacheDir]);
  expect([errors, run.base?.tests[0].status]).toEqual([[`${A}:4`], 'passed']);
  expect(statSync(join(dir, 'data/big.bin')).size).toBe(2 ** 20);
  expect(readdirSync(cacheDir).filter((name) => name.startsWith('base-'))).toHaveLength(1);
});

test('what is saved in the checkout during a run changes nothing', async () => {
  const mends = block(
    'mends',
    'writeLines("grade <- function(", Sys.getenv("LIVE_FILE"))',
    'expect_equal(grade(80), "merit")',
  );
  const dir = directory({
    'R/grade.R': GRADE,
    'tests/testthat/helper.R': 'source("../../R/grade.R")\n',
    [A]: mends,
  });
  const { errors, file } = await cli(dir, ['--coverage'], {
    env: { LIVE_FILE: join(dir, 'R/grade.R') },
  });
  expect(errors).toEqual([`${A}:3`]);
  expect(file('report.html')).toContain('score is too high');
});

test('a merge queue is compared with its branch, and not with the entry before', async () => {
  const helper = { 'tests/testthat/helper.R': 'source("../../R/grade.R")\n' };
  const pull = await pullRequest(
    { 'R/grade.R': GRADE, ...helper, [A]: PASS },
    { 'R/grade.R': GRADE.replace('"pass"', '"ok"') },
  );
  const second = commit(pull.origin, { 'NEWS.md': 'The second entry.\n' });
  const payload = { merge_group: { base_sha: pull.merge, base_ref: 'refs/heads/main' } };
  const inputs = { 'fail-on': 'new-failures', coverage: 'false' };
  const { outputs, run } = await pull.step({ event: 'merge_group', at: second, payload, inputs });
  expect([run.commits.base, outputs['new-failures']]).toEqual([pull.main, '1']);
});
