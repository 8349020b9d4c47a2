// A line is given only where it is sure.
import { expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { lines } from '../support/files.js';
import { bare, block, BROKEN, GRADE } from '../support/packages.js';

test('errors of code without a call, and of scripts that upset the count of statements', async () => {
  const { errors, problems } = await cli(
    bare({
      'R/pick.R': lines('pick <- function(x) {', '  y <- 1', '  if (x > y) {', '    x', '  }', '}'),
      'tests/condition.R': 'grades:::pick(NA)\n',
      'tests/data.R': lines('x <- scan()', '1', '2', '', 'y <- 1', 'stopifnot(length(x) == 3)'),
      'tests/unsure.R': lines('x <- scan()', '1', '2', '', 'x + "a"'),
      'tests/uncounted.R': lines(
        'drop <- function() base::removeTaskCallback(1)',
        'drop()',
        'y <- 1',
        'y + "a"',
      ),
    }),
  );
  expect(errors).toEqual([
    'tests/condition.R:1',
    'tests/data.R:6',
    'tests/uncounted.R:',
    'tests/unsure.R:',
  ]);
  expect(problems[0].message).toContain('Raised at R/pick.R:3.');
});

test("a reporter's closing error is not a second failure, and checks before a skip have run", async () => {
  const { counts } = await cli({
    'R/grade.R': GRADE,
    'tests/run.R': lines(
      'source("../R/grade.R")',
      'testthat::test_dir("testthat", reporter = c("summary", "fail"))',
    ),
    'tests/testthat/test-a.R': BROKEN,
    'tests/testthat/test-b.R': lines('expect_true(TRUE)', 'skip("needs a database")'),
  });
  expect(counts).toEqual([1, 1, 1]);
});

test.skipIf(process.platform !== 'linux')(
  'a run whose record cannot be written does not pass',
  async () => {
    // Every write to this device fails as on a full disk.
    const fills = block(
      'fills the disk',
      'events <- Sys.glob(file.path(dirname(tempdir()), "r-*", "events"))',
      'unlink(events)',
      'file.symlink("/dev/full", events)',
      'succeed()',
    );
    const { status, stdout } = await cli({ 'tests/testthat/test-a.R': fills });
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(/record of the tests is incomplete.*TMPDIR/),
    ]);
  },
);
