import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { git, inside, lines, repository } from '../support/files.js';
import {
  bare,
  block,
  BROKEN,
  description,
  FAIL,
  isOld,
  PASS,
  withTestthat,
} from '../support/packages.js';

const A = 'tests/testthat/test-a.R';
const B = 'tests/testthat/test-b.R';

test('the frameworks are the versions that this run is meant for', () => {
  const versions = execFileSync(
    'Rscript',
    ['-e', 'cat(packageVersion("testthat") < "3.2", packageVersion("testit") < "1.0")'],
    { encoding: 'utf8' },
  );
  expect(versions).toBe(isOld ? 'TRUE TRUE' : 'FALSE FALSE');
});

test.runIf(process.env.FRAMEWORKS === 'newest-r')('R is the newest one, with codetools', () => {
  const code = 'cat(getRversion() >= "4.6", requireNamespace("codetools"))';
  expect(execFileSync('Rscript', ['-e', code], { encoding: 'utf8' })).toBe('TRUE TRUE');
});

test(
  'each failure is on the line of its check, with the deeper place in the message',
  { tags: 'quick' },
  async () => {
    const result = await cli(
      withTestthat({
        'tests/testthat/helper.R': lines(
          'expect_pass <- function(x) {',
          '  expect_equal(grade(x), "pass")',
          '}',
        ),
        [A]: lines(
          'own_helper <- function() {',
          '  expect_true(FALSE)',
          '}',
          'test_that("many ways", {',
          '  expect_pass(1)',
          '  own_helper()',
          '  for (score in 1:2)',
          '    expect_equal(grade(score), "pass")',
          '  withr::with_options(list(a = 1), {',
          '    expect_null(1)',
          '  })',
          '  grade(101)',
          '})',
          'describe("grade", {',
          '  it("passes", expect_true(TRUE))',
          '  it("fails", {',
          '    fail("on purpose")',
          '  })',
          '})',
        ),
      }),
    );
    expect(result.errors).toEqual([5, 6, 8, 10, 12, 17].map((line) => `${A}:${line}`).sort());
    expect(result.counts).toEqual([1, 2, 0]);
    expect(result.stdout).toMatch(/^tests\/testthat\/test-a\.R:5: many ways: /m);
    expect(result.stdout).toContain('Raised at tests/testthat/helper.R:2.');
    expect(result.stdout).toContain('Raised at R/grade.R:3.');
    expect(result.status).toBe(1);
  },
);

test('set-up, teardown, mocks, skips and warnings', async () => {
  const result = await cli(
    withTestthat({
      'tests/testthat/setup.R': 'options(ready = TRUE)\n',
      'tests/testthat/teardown.R': 'cat("torn down\\n")\n',
      [A]:
        block('is set up', 'expect_true(getOption("ready"))', 'warning("careful")') +
        block('skips', 'skip("No key")') +
        block('is empty') +
        block(
          'mocks',
          isOld
            ? 'local_edition(2); local_mock(grade = function(x) 1, .env = "grades")'
            : 'local_mocked_bindings(grade = function(x) 1)',
          'expect_equal(grade(1), 1)',
        ),
    }),
  );
  expect([result.status, result.counts, result.warnings]).toEqual([0, [2, 0, 2], [`${A}:3`]]);
  expect(result.run.head.tests.flatMap(({ reason }) => reason ?? [])).toEqual([
    'No key',
    'empty test',
  ]);
  expect(result.file('logs/testthat.log')).toContain('torn down');
});

test('an error in a helper, a set-up file or a teardown file is on its line', async () => {
  const names = ['helper', 'setup', 'teardown'];
  const files = names.flatMap((name) => [
    [`tests/${name}.R`, `testthat::test_dir("${name}")\n`],
    [`tests/${name}/${name}.R`, lines('x <- 1', 'stop("no database")')],
    [`tests/${name}/test-a.R`, block('passes', 'succeed()')],
  ]);
  const result = await cli(bare(Object.fromEntries(files)));
  const places = names.map((name) => `tests/${name}/${name}.R:2`);
  expect([result.status, result.errors]).toEqual([1, places]);
});

test('syntax errors are on their lines, in a helper and at the end of a file too', async () => {
  expect(
    (await cli(withTestthat({ 'tests/testthat/helper.R': lines('x <- 1', 'y <- )'), [A]: PASS })))
      .errors,
  ).toEqual(['tests/testthat/helper.R:2']);
  const result = await cli(withTestthat({ [A]: lines('test_that("open", {', '  1'), [B]: PASS }));
  expect([result.errors, result.counts, result.notes]).toEqual([[`${A}:2`], [1, 1, 0], []]);
});

test('several scripts may each run a part of one directory', async () => {
  const runner = (part: string) =>
    `testthat::test_check("grades", filter = "${part}", reporter = testthat::TapReporter$new())\n`;
  const result = await cli(
    bare({ 'tests/a.R': runner('a'), 'tests/b.R': runner('b'), [A]: PASS, [B]: BROKEN }),
  );
  expect([result.errors, result.counts, result.run.outputs['groups-run']]).toEqual([
    [`${B}:2`],
    [1, 1, 0],
    '["testthat"]',
  ]);
});

test.each([
  'try(testthat::test_check("grades"))',
  'testthat::test_check("grades", stop_on_failure = FALSE)',
])('%s does not hide a failure', async (code) => {
  const result = await cli(bare({ 'tests/run.R': code, [A]: BROKEN }));
  expect([result.status, result.errors]).toEqual([1, [`${A}:2`]]);
  expect(result.stdout).toContain('tests/run.R hid a failure');
});

test("the runner script's own checks fail on its line", async () => {
  const after = await cli(
    bare({
      'tests/run.R': lines('testthat::test_check("grades")', 'stop("afterwards")'),
      [A]: PASS,
    }),
  );
  expect([after.errors, after.counts]).toEqual([['tests/run.R:2'], [1, 1, 0]]);
  const strict = await cli(
    bare({
      'tests/run.R': lines('', 'testthat::test_check("grades", stop_on_warning = TRUE)'),
      [A]: block('warns', 'warning("w"); succeed()'),
    }),
  );
  expect(strict.errors).toEqual(['tests/run.R:2']);
});

test('a test may run testthat itself', async () => {
  const result = await cli(
    withTestthat({
      'tests/testthat/inner/test-x.R': BROKEN,
      [A]: block('runs a suite', 'expect_error(test_dir("inner", reporter = "silent"))'),
    }),
  );
  expect([result.status, result.counts]).toEqual([0, [1, 0, 0]]);
});

test('a parallel suite runs each file once, and survives a crash', async () => {
  const files = Object.fromEntries(
    [...'cdef'].map((name) => [`tests/testthat/test-${name}.R`, FAIL]),
  );
  const result = await cli(
    withTestthat({
      DESCRIPTION: description('Config/testthat/parallel: true'),
      ...files,
      [A]: block('ends R', 'quit("no", 3)'),
      [B]: BROKEN,
    }),
    ['--parallel'],
  );
  expect([result.errors, result.counts]).toEqual([
    [`${A}:1`, `${B}:2`],
    [4, 2, 0],
  ]);
});

test('text, file and binary snapshots give a diff and a patch that makes the next run pass', async () => {
  const dir = repository(
    inside(
      'my pkg',
      withTestthat({
        [A]:
          block('text', 'expect_snapshot(grade(80))') +
          block(
            'picture',
            'path <- tempfile(); writeLines("<svg>new</svg>", path)',
            'expect_snapshot_file(path, "plot.svg")',
          ) +
          block(
            'bytes',
            'path <- tempfile(); writeBin(as.raw(c(0, 255, 1)), path)',
            'expect_snapshot_file(path, "data.bin")',
          ),
        'tests/testthat/_snaps/a.md': lines(
          '# text',
          '',
          '    Code',
          '      grade(80)',
          '    Output',
          '      [1] "merit"',
          '',
        ),
        'tests/testthat/_snaps/a/plot.svg': '<svg>old</svg>\n',
        'tests/testthat/_snaps/a/data.bin': Buffer.from([0, 255, 2]),
      }),
    ),
  );
  const first = await cli(dir, ['my pkg']);
  expect(first.errors).toEqual([10, 2, 6].map((line) => `my pkg/${A}:${line}`));
  expect(first.file('summary.md')).toMatch(/merit[^]*<svg>old<\/svg>[^]*git apply/);
  expect(git(dir, 'status', '--porcelain')).toBe('');
  git(dir, 'apply', join(first.reportDir, 'snapshots.patch'));
  expect([...readFileSync(join(dir, 'my pkg/tests/testthat/_snaps/a/data.bin'))]).toEqual([
    0, 255, 1,
  ]);
  expect((await cli(dir, ['my pkg'])).counts).toEqual([3, 0, 0]);
});

test('tests under inst/ are mapped back from the library', async () => {
  const result = await cli(
    bare({
      'tests/run.R': 'testthat::test_package("grades")\n',
      'inst/tests/testthat/test-a.R': BROKEN,
    }),
  );
  expect(result.errors).toEqual(['inst/tests/testthat/test-a.R:2']);
});
