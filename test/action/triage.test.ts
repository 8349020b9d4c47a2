// Whose a failure is: the change's, the base's, or chance's.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compareCases } from '../support/cases.js';
import { cli } from '../support/cli.js';
import { directory, lines } from '../support/files.js';
import * as packages from '../support/packages.js';
import { pullRequest } from '../support/step.js';

const { block, BROKEN, FAIL, GRADE, PASS, project, TOO_HIGH, withTestthat, withTinytest } =
  packages;
const A = 'tests/testthat/test-a.R';
const B = 'tests/testthat/test-b.R';
const BREAKS_FAIL = { 'R/grade.R': GRADE.replace('"fail"', '"resit"') };
const [OLD, NEW] = ['grade(80) == "merit"', 'grade(10) == "fail"'];

test('in each framework a new failure is told from an old one, and names the changed line', async () => {
  const base = {
    ...withTestthat({ [A]: BROKEN + FAIL }),
    ...withTinytest({
      'inst/tinytest/test-a.R': lines(`expect_true(${OLD})`, `expect_true(${NEW})`),
    }),
    ...packages.withTestit({
      'tests/testit/test-a.R': `assert("old", (${OLD}))\n`,
      'tests/testit/test-b.R': `assert("new", (${NEW}))\n`,
    }),
    ...packages.withRUnit({
      'inst/unitTests/runit.a.R': lines(
        `test.old <- function() checkTrue(${OLD})`,
        `test.new <- function() checkTrue(${NEW})`,
      ),
    }),
    'tests/a.R': `stopifnot(grades::${OLD})\n`,
    'tests/b.R': `stopifnot(grades::${NEW})\n`,
  };
  const { run, comment, outputs } = await (await pullRequest(base, BREAKS_FAIL)).step();
  expect(outputs).toMatchObject({ failed: '10', 'new-failures': '5' });
  const fresh = run.head.tests.filter(({ origin }) => origin === 'new');
  const changed = [{ file: 'R/grade.R', line: 6, function: 'grade' }];
  expect(
    Object.fromEntries(fresh.map((own) => [`${own.file}:${own.problems[0].line}`, own.ranChanged])),
  ).toEqual({
    [`${A}:5`]: changed,
    'inst/tinytest/test-a.R:2': changed,
    'tests/testit/test-b.R:1': changed,
    'inst/unitTests/runit.a.R:2': changed,
    'tests/b.R:1': changed,
  });
  expect(comment).toMatch(/The test ran changed code[^]*<summary>5 tests fail at the base too/);
});

test("a failure stands when a script reaches its framework through the package's code", async () => {
  const files = packages.withRUnit({
    'R/run.R': lines(
      'run <- function() {',
      '  suite <- RUnit::defineTestSuite("all", system.file("unitTests", package = "grades"))',
      '  RUnit::runTestSuite(suite)',
      '}',
    ),
    'tests/units.R': lines('library(RUnit)', 'library(grades)', 'grades:::run()'),
    'inst/unitTests/runit.a.R': `test.merit <- function() checkTrue(${OLD})\n`,
  });
  expect((await cli(files, ['--coverage'])).errors).toEqual(['inst/unitTests/runit.a.R:1']);
});

test.each([
  [
    'a closure without counters',
    'held <- local({\nWORD\nlist(f = function(x) word(x))\n})\ngrade <- function(x) held$f(x)',
    undefined,
  ],
  ['a function that it never calls', 'WORD\ngrade <- function(score) Sys.getenv("GRADE")', []],
])('"it ran no changed code" is said only if that is sure: %s', async (_, code, ranChanged) => {
  const source = (word: string) =>
    lines(code.replace('WORD', `word <- function(score) {\n  "${word}"\n}`));
  // With NOTES the same on both sides, nothing changes but R code.
  const base = withTestthat({ NOTES: 'A change.\n', 'R/grade.R': source('pass'), [A]: PASS });
  const pull = await pullRequest(base, { 'R/grade.R': source('fine') });
  expect((await pull.step()).run.head.tests[0].ranChanged).toEqual(ranChanged);
});

test('of a statement on several lines, the edited one is named', async () => {
  const source = (word: string) =>
    lines('grade <- function(score) {', '  c(', `    "${word}"`, '  )', '}');
  const pull = await pullRequest(project({ 'R/grade.R': source('pass'), [A]: PASS }), {
    'R/grade.R': source('fine'),
  });
  expect((await pull.step()).run.head.tests[0].ranChanged).toMatchObject([{ line: 3 }]);
});

test('another round of a loop is another failure', async () => {
  const loop = lines('for (x in c(-3, 0)) {', '  expect_equal(grades:::sgn(x), sign(x))', '}');
  const pull = await pullRequest(
    withTinytest({ 'R/sgn.R': 'sgn <- function(x) -1\n', 'inst/tinytest/test-a.R': loop }),
    { 'R/sgn.R': 'sgn <- function(x) x\n' },
  );
  const step = await pull.step({ inputs: { coverage: 'false', 'fail-on': 'new-failures' } });
  expect(step.outputs).toMatchObject({ conclusion: 'failure', 'new-failures': '1' });
  expect(step.summary).not.toContain('tryCatch');
});

test('a warning of the base leaves the mark green, and a mended test is named', async () => {
  const warns = block('warns', 'warning("old news")', 'succeed()');
  const pull = await pullRequest(project({ [A]: warns + BROKEN }), {
    'R/grade.R': GRADE.replace('"pass"', '"merit"'),
  });
  const { comment } = await pull.step();
  expect(comment).toMatch(/✅[^]*Mended:.*is broken[^]*1 warning that the base gives too/);
});

const FAILS_ONCE = block(
  'connects',
  'tried <- file.exists(Sys.getenv("MARK"))',
  'file.create(Sys.getenv("MARK"))',
  'expect_true(tried)',
);

test.each(['true', 'false'])(
  'only `retries` lets a second try count, with coverage: %s',
  async (coverage) => {
    const run = (...flags: string[]) =>
      cli(project({ [A]: PASS + FAILS_ONCE }), ['--coverage', coverage, ...flags], {
        env: { MARK: join(directory(), 'mark') },
      });
    expect((await run()).counts).toEqual([1, 1, 0]);
    const retried = await run('--retries', '1');
    expect(retried.run.outputs).toMatchObject({ conclusion: 'success', passed: '2', flaky: '1' });
    expect(retried.file('junit.xml')).toContain('<flakyFailure');
  },
);

test('without coverage, a failure that moved to a new file is old, and one that changed is new', async () => {
  const snapshot = (word: string) =>
    lines('# words', '', '    Code', '      grade(10)', '    Output', `      [1] "${word}"`, '');
  const WORDS = block('words', 'expect_snapshot(grade(10))');
  const pull = await pullRequest(
    withTestthat({ [A]: PASS + BROKEN + WORDS, 'tests/testthat/_snaps/a.md': snapshot('stale') }),
    { [A]: PASS + WORDS, [B]: BROKEN, ...BREAKS_FAIL },
  );
  const step = await pull.step({ inputs: { coverage: 'false' } });
  expect(step.outputs).toMatchObject({ failed: '2', 'new-failures': '1' });
  expect(step.comment).toMatch(/resit[^]*failed differently at the base[^]*"fail"/);
  expect(step.summary).not.toContain('snapshot_accept');
});

// Shiny's own template has such a file, with a bare testServer().
const LOOSE = lines('expect_equal(grade(80), "pass")', 'expect_equal(grade(10), "fail")');
const MIDDLE = block('the middle passes', 'expect_equal(grade(60), "pass")');

test('checks that are in no test fail as one test, which is not lost', async () => {
  const pull = await pullRequest(project({ [A]: LOOSE }), BREAKS_FAIL);
  const step = await pull.step();
  expect(step.outputs).toMatchObject({ failed: '1', 'new-failures': '1', 'lost-tests': '0' });
  expect(step.annotated('error')).toEqual([`${A}:2`]);
  expect(step.run.head.tests).toMatchObject([{ checks: 2, ranChanged: [{ line: 6 }] }]);
});

// What happens to them, their file before and after, the tests lost, and the comment's words.
const FOLLOWED: [string, string, string, number, RegExp][] = [
  ['a test joins them', LOOSE, LOOSE + TOO_HIGH, 0, /101 is refused/],
  ['they go from beside a test', LOOSE + TOO_HIGH, TOO_HIGH, 1, /gone/],
  ['their file is skipped', LOOSE, `skip("later")\n${LOOSE}`, 1, /skipped.*later/],
  ['a skip stops them partway', LOOSE, LOOSE.replace('\n', '\nskip("later")\n'), 1, /later/],
  ['most of them go', LOOSE.repeat(3), LOOSE, 0, /2 checks, down from 6/],
  ['they no longer call the package', LOOSE, 'expect_true(TRUE)\n'.repeat(2), 1, /gone/],
  [
    'a test becomes one of them',
    LOOSE + TOO_HIGH,
    `${LOOSE}expect_error(grade(101))\n`,
    0,
    /is now part of/,
  ],
  ['a test becomes set-up beside them', LOOSE + MIDDLE, `${LOOSE}x <- grade(60)\n`, 1, /gone/],
];

test('checks that are in no test are followed through each kind of change', async () => {
  const { cases, outputs, comment } = await compareCases(
    FOLLOWED.map(([, before, after]) => [before, after]),
    { coverage: 'true' },
  );
  for (const [index, [name, , , lost, words]] of FOLLOWED.entries()) {
    expect.soft(cases[index], name).toMatchObject({ lost, said: expect.stringMatching(words) });
  }
  expect(cases[0].added).toBe(1);
  expect(outputs['lost-tests']).toBe('5');
  expect(comment).toMatch(/\d new.*1 now part of others/);
});
