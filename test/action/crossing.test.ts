// Each side's changed tests run on the other side's code.
import { expect, test } from 'vitest';
import { readSections } from '../../src/report/comment.js';
import type { CrossedTest } from '../../src/shared/model.js';
import { cli } from '../support/cli.js';
import { counter } from '../support/counting.js';
import { commit, lines, repository } from '../support/files.js';
import {
  bare,
  block,
  FAIL,
  GRADE,
  PASS,
  project,
  withRUnit,
  withTestit,
  withTestthat,
  withTinytest,
} from '../support/packages.js';
import { pullRequest } from '../support/step.js';

const A = 'tests/testthat/test-a.R';
const STRICTER = GRADE.replace('< 50', '< 60');
const kindsOf = (tests: CrossedTest[] = []) =>
  Object.fromEntries(tests.map(({ name, failure }) => [name, failure?.kind ?? 'passes']));

test('only an old test that shows other behaviour, twice and against its control, is above the fold', async () => {
  const suite = (limit: number, more: Record<string, string>) => ({
    'R/inner.R': `inner <- function() ${limit}\n`,
    'tests/testthat/helper.R': `limit <- function() ${limit}\n`,
    'tests/testthat/test-0.R': 'options(first_has_run = TRUE)\n' + block('first', 'succeed()'),
    'tests/testthat/test-b.R': block('at the limit', 'expect_equal(grade(limit()), "pass")'),
    [A]: Object.entries(more)
      .map(([name, code]) => block(name, code))
      .join(''),
  });
  const base = suite(50, {
    internal: 'grade(1)\n  found <- inner()\n  expect_equal(found, 50)',
    wording: 'expect_error(grade(101), "too high")',
    order: 'expect_true(getOption("first_has_run"))',
    deleted: 'expect_equal(grade(10), "fail")',
  });
  const change = suite(60, {
    internal: 'expect_equal(inner(), 60)',
    wording: 'expect_error(grade(101), "over 100")',
    order: 'expect_true(isTRUE(getOption("first_has_run")))',
    'needs a database': 'skip("no database"); grade(1)',
  });
  const pull = await pullRequest(withTestthat(base), {
    ...change,
    'R/grade.R': STRICTER.replace('"score is too high"', '"Failed to get over 100", call. = FALSE'),
  });
  const { run, outputs, comment, status } = await pull.step({
    inputs: { coverage: 'false', 'cross-test': 'true' },
  });

  expect(kindsOf(run.crossing?.oldTests)).toEqual({
    'at the limit': 'behaviour',
    internal: 'internal',
    wording: 'wording',
    order: 'unsteady',
    deleted: 'passes',
  });
  expect(kindsOf(run.crossing?.newTests)).toEqual({
    internal: 'internal',
    wording: 'wording',
    order: 'unsteady',
  });
  expect([status, outputs['old-tests-failing-now'], outputs['new-tests-failing-before']]).toEqual([
    0,
    '1',
    '2',
  ]);
  const [open] = comment.split('<details>');
  expect(open).toMatch(
    /Behaviour changed.*at the limit[^]*deleted.*would still pass[^]*did not run.*no database[^]*2 of 2 changed tests fail/,
  );
  expect(open).not.toContain('wording');
  expect(readSections(comment)).toMatchObject([{ isOpen: true }]);
});

test('tests that are installed with the package are crossed too', async () => {
  const suites = (word: string) => ({
    'inst/tinytest/test-a.R': lines(`expect_equal(grade(55), "${word}")`),
    'inst/unitTests/runit-a.R': lines(
      'test.edge <- function() {',
      `  checkEquals(grade(55), "${word}")`,
      '}',
      word === 'pass' ? 'test.high <- function() checkException(grade(101))' : '',
    ),
    ...(word === 'pass' && { 'tests/high.R': 'tools::assertError(grades::grade(101))\n' }),
    ...(word === 'pass' && { 'tests/low.R': 'testthat::expect_warning(grades::low())\n' }),
    NAMESPACE: 'export(grade, low)\n',
    'R/low.R': `low <- function() ${word === 'pass' ? 'warning' : 'stop'}("Failed to get it", call. = FALSE)\n`,
    'tests/testit/test-a.R': lines(`assert("edge", (grade(55) %==% "${word}"))`),
    'tests/plain.R': lines(`stopifnot(grades::grade(55) == "${word}")`),
  });
  const dir = repository(withTinytest(withRUnit(withTestit(suites('pass')))));
  commit(dir, {
    ...suites('fail'),
    'tests/high.R': null,
    'tests/low.R': null,
    'R/grade.R': STRICTER.replace('> 100', '> 200'),
  });
  const { run } = await cli(dir, ['--base', 'HEAD~', '--coverage', 'false', '--cross-test']);
  expect(run.outputs).toMatchObject({
    failed: '0',
    'old-tests-failing-now': '7',
    'new-tests-failing-before': '4',
  });
});

test('a crash on the old code costs only what it ends', async () => {
  const crashes = GRADE.replace('return("fail")', 'tools::pskill(Sys.getpid(), 9L)');
  const dir = repository(project({ 'R/grade.R': crashes, [A]: PASS }));
  commit(dir, { 'R/grade.R': GRADE, [A]: PASS + FAIL });
  const { run, status } = await cli(dir, [
    '--base',
    'HEAD~',
    '--coverage',
    'false',
    '--cross-test',
  ]);
  expect([status, kindsOf(run.crossing?.newTests), run.crossing?.oldTests]).toEqual([
    0,
    { 'low scores fail': 'no-end' },
    [],
  ]);
});

test("the base takes the head's object files, but only if its compiled code is the same", async () => {
  const cap = (limit: number) => `void cap(int *x) { if (*x > ${limit}) *x = ${limit}; }\n`;
  const check = (limit: number) => ({
    'tests/a.R': `stopifnot(grades:::cap(12L) == ${limit})\n`,
  });
  const caller = (extra: number) => ({
    'R/grade.R': `cap <- function(x) .C("cap", x, PACKAGE = "grades")[[1]] + ${extra}\n`,
  });
  const base = { NAMESPACE: 'useDynLib(grades)\n', 'src/cap.c': cap(9), ...caller(0), ...check(9) };
  const changes = [
    [caller(1), false],
    [{ 'src/cap.c': cap(10) }, true],
  ] as const;
  for (const [change, isCompiled] of changes) {
    const dir = repository(bare(base));
    commit(dir, { ...change, ...check(10) });
    const { run, file } = await cli(dir, ['--base', 'HEAD~1', '--coverage=false', '--cross-test']);
    expect(run.outputs['new-tests-failing-before']).toBe('1');
    expect(file('logs/base/00install.log').includes('-c cap.c')).toBe(isCompiled);
  }
});

test.each([
  ['fails', '"resit"', 4],
  ['passes', 'grade(10)', 2],
])(
  'a new test that %s on the old code runs only as needed, and never twice at once',
  async (_, value, times) => {
    const dir = repository(project({ [A]: PASS }));
    commit(dir, {
      'R/grade.R': GRADE.replace('"fail"', '"resit"'),
      'tests/testthat/test-b.R': block(
        'resits',
        'lock <- paste0(Sys.getenv("RUNS"), ".lock")',
        'cat(if (dir.create(lock)) "alone " else "together ", file = Sys.getenv("RUNS"), append = TRUE)',
        'Sys.sleep(0.5)',
        'unlink(lock, recursive = TRUE)',
        `expect_equal(grade(10), ${value})`,
      ),
    });
    const runs = counter();
    await cli(dir, ['--base', 'HEAD~1', '--coverage=false', '--cross-test'], runs);
    expect([runs.times('alone'), runs.times('together')]).toEqual([times, 0]);
  },
);
