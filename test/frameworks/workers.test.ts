// With Config/testthat/parallel, the run is the one that testthat makes.
import { expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { type Files, lines } from '../support/files.js';
import { judged } from '../support/judge.js';
import {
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
const DESCRIPTION = description('Config/testthat/parallel: true');
const parallel = (files: Files) => withTestthat({ DESCRIPTION, [A]: PASS, [B]: FAIL, ...files });

test('workers do not see what the runner script attached', async () => {
  const result = await judged(
    parallel({
      'tests/testthat.R': lines('library(testthat)', 'library(tools)', 'test_check("grades")'),
      [B]: block('is a title', 'succeed()', 'expect_equal(toTitleCase("pass"), "Pass")'),
    }),
  );
  expect([result.errors, result.counts, result.notes]).toEqual([[`${B}:3`], [1, 1, 0], []]);
});

test('the script gets all results, scripts stay in order, and every worker counts for coverage', async () => {
  const result = await judged(
    parallel({
      'tests/testthat.R': lines(
        'results <- testthat::test_check("grades")',
        'stopifnot(length(results) == 2)',
        'file.create("first")',
      ),
      'tests/use.R': 'stopifnot(file.exists("first"))\n',
    }),
    // The older frameworks come without covr.
    isOld ? [] : ['--coverage'],
  );
  expect([result.counts, result.run.outputs.coverage]).toEqual([[3, 0, 0], isOld ? '' : '80.00']);
});

test('a worker that dies fails its own test, and the test that it interrupted runs again', async () => {
  const result = await cli(
    parallel({
      [A]: PASS + block('ends R', 'Sys.sleep(1)', 'quit("no")'),
      [B]: FAIL + block('is slow', 'Sys.sleep(3)', 'succeed()'),
      'tests/testthat/test-c.R': BROKEN,
    }),
  );
  expect([result.errors, result.counts]).toEqual([
    [`${A}:4`, 'tests/testthat/test-c.R:2'],
    [3, 2, 0],
  ]);
});

test('an error in a helper, or in a file that does not parse, is one failure on its line', async () => {
  const helper = await cli(
    parallel({ 'tests/testthat/helper.R': lines('', 'stop("no database")') }),
  );
  expect([helper.errors, helper.counts]).toEqual([['tests/testthat/helper.R:2'], [0, 1, 0]]);
  const syntax = await cli(parallel({ [B]: lines('', 'x <- )') }));
  expect([syntax.errors, syntax.counts, syntax.notes]).toEqual([[`${B}:2`], [1, 1, 0], []]);
});

test("an error in a worker's teardown counts where testthat counts it", async () => {
  const result = await judged(
    parallel({
      'tests/testthat/setup.R': lines('', 'withr::defer(stop("left over"), teardown_env())'),
    }),
  );
  expect(result.errors).toEqual(result.status === 0 ? [] : ['tests/testthat/setup.R:2']);
});

test('a changed snapshot has its diff and its patch', async () => {
  const result = await cli(
    parallel({
      [B]: block('text', 'expect_snapshot(grade(80))'),
      'tests/testthat/_snaps/b.md': lines(
        '# text',
        '',
        '    Code',
        '      grade(80)',
        '    Output',
        '      [1] "merit"',
        '',
      ),
    }),
  );
  expect([result.errors, result.file('snapshots.patch')]).toEqual([
    [`${B}:2`],
    expect.stringContaining('+      [1] "pass"'),
  ]);
});
