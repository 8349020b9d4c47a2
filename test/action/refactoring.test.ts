// Changes that lose nothing, beside their nearest neighbours that do.
import { expect, test } from 'vitest';
import { compareCases } from '../support/cases.js';
import { type Files, lines, write } from '../support/files.js';
import {
  bare,
  block,
  description,
  FAIL,
  GRADE,
  PASS,
  project,
  withTestit,
  withTestthat,
} from '../support/packages.js';
import { pullRequest } from '../support/step.js';

const A = 'tests/testthat/test-a.R';
const BOTH = withTestthat({ [A]: PASS + FAIL });
const BOTH_IN_PROJECT = project({ [A]: PASS + FAIL });
const table = (cases: string) =>
  block(
    'grades',
    `cases <- c(${cases})`,
    'for (word in names(cases)) expect_equal(grade(cases[[word]]), word)',
  );
const STACK = (extra: string) =>
  `Stack <- R6::R6Class("Stack", public = list(n = 0, push = function(x) self$n <- x${extra}))\n`;
const PUSH = block('push', 's <- Stack$new()', 's$push(1)', 'expect_equal(s$n, 1)');
const WITH_STACK = withTestthat({
  DESCRIPTION: description('Imports: R6'),
  'R/stack.R': STACK(', peek = function() self$n'),
  [A]: PUSH + block('peek', 's <- Stack$new()', 's$push(3)', 'expect_equal(s$peek(), 3)'),
});

const AREA = lines(
  'square <- function(side) structure(list(side), class = "shape_a")',
  'disc <- function(radius) structure(list(radius), class = "shape_b")',
  'area <- function(x, ...) UseMethod("area")',
  'area.shape_a <- function(x, ...) x[[1]]^2',
);
const WITH_SHAPES = withTestthat({
  DESCRIPTION: description('LazyData: true'),
  'R/area.R': `${AREA}area.shape_b <- function(x, ...) 3 * x[[1]]^2\n`,
  'R/total.R': 'total <- function(x, skip = FALSE, ...) sum(x, na.rm = skip)\n',
  'data/marks.R': 'marks <- c(80, 10)\n',
  [A]:
    PASS +
    block('is round', 'expect_equal(area(disc(1)), 3)') +
    block('has corners', 'expect_equal(area(square(2)), 4)') +
    block('drops NA', 'expect_equal(total(c(1, NA), TRUE), 1)') +
    block('has two', 'expect_length(marks, 2)'),
});

const HELPER = 'expect_grade <- function(score, word) expect_equal(grade(score), word)\n';

// What two tests become, and how many of them are lost.
const REWRITTEN: [string, string, number][] = [
  ['merged into a table', table('pass = 80, fail = 10'), 0],
  ['merged into a table that lacks a case', table('pass = 80'), 1],
  [
    'moved behind a helper',
    block('both ends', 'expect_grade(80, "pass")', 'expect_grade(10, "fail")'),
    0,
  ],
  [
    'merged into one that checks a result and then uses it',
    FAIL + block('twice', 'x <- grade(80)', 'expect_equal(x, "pass")', 'expect_error(grade(x))'),
    0,
  ],
  [
    'replaced by one that only uses their result',
    FAIL + block('twice', 'x <- grade(80)', 'expect_error(grade(x))'),
    1,
  ],
  [
    'replaced by one with other arguments',
    PASS + block('tops', 'expect_equal(grade(99), "pass")'),
    1,
  ],
];
const TESTS_ONLY = { coverage: 'false', 'fail-on': 'lost-tests' };

test('rewritten tests are lost only if their checks are', async () => {
  const { cases, outputs, summary } = await compareCases(
    REWRITTEN.map(([, after]) => [PASS + FAIL, after]),
    TESTS_ONLY,
    HELPER,
  );
  for (const [index, [name, , lost]] of REWRITTEN.entries()) {
    expect.soft(cases[index].lost, name).toBe(lost);
  }
  expect(outputs['lost-tests'], summary).toBe('3');
  expect(summary).not.toContain('could not read');
});

const TESTS: [string, Files, Files, number][] = [
  ['deleted with their method', WITH_STACK, { 'R/stack.R': STACK(''), [A]: PUSH }, 0],
  [
    'deleted with an S3 method, an argument and a data set, but for one',
    WITH_SHAPES,
    {
      'R/area.R': AREA,
      'R/total.R': 'total <- function(x, ...) sum(x)\n',
      'data/marks.R': null,
      [A]: PASS,
    },
    1,
  ],
  ['deleted without their method', WITH_STACK, { [A]: PUSH }, 1],
  [
    'converted from a script, in a package with S4',
    bare({
      NAMESPACE: lines('import(methods)', 'export(grade)'),
      'R/s4.R': 'setGeneric("area", function(x) standardGeneric("area"))\n',
      'tests/old.R': lines(
        'library(grades)',
        'stopifnot(grade(80) == "pass", grade(10) == "fail")',
      ),
    }),
    {
      'tests/old.R': null,
      'tests/testthat.R': 'testthat::test_check("grades")\n',
      [A]: PASS + FAIL,
    },
    0,
  ],
];

test.each(TESTS)('tests that are %s', async (_, base, change, lost) => {
  const pull = await pullRequest(base, change);
  const step = await pull.step({ inputs: TESTS_ONLY });
  expect(step.outputs['lost-tests'], step.summary).toBe(String(lost));
  expect(step.summary).not.toContain('could not read');
});

const MOVED = {
  'R/grade.R': null,
  'R/marks.R': `# Marks.\n${GRADE.replaceAll('  ', '\t').replaceAll('"', "'")}`,
};

test.each([
  ['moved and restyled', MOVED, { 'lost-lines': '0', 'patch-coverage': '' }],
  ['moved, with a test gone', { ...MOVED, [A]: PASS }, { 'lost-lines': '1', 'patch-coverage': '' }],
])('lines that are %s', async (_, change, outputs) => {
  expect((await (await pullRequest(BOTH_IN_PROJECT, change)).step()).outputs).toMatchObject(
    outputs,
  );
});

test('a conversion to snapshots of the same calls has no fewer checks', async () => {
  const assertion = lines(
    'assert("grades", {',
    '  (grade(80) == "pass")',
    '  (grade(10) == "fail")',
    '})',
  );
  const snapshot = lines(
    '# grades',
    '',
    '```{r}',
    'grade(80)',
    'grade(10)',
    '```',
    '```',
    '[1] "pass"',
    '[1] "fail"',
    '```',
  );
  const pull = await pullRequest(withTestit({ 'tests/testit/test-a.R': assertion }), {
    'tests/testit/test-a.R': null,
    'tests/testit/test-a.md': snapshot,
  });
  expect((await pull.step({ inputs: TESTS_ONLY })).summary).toContain('**Tests:** 1 → 1.');
});

test('a snapshot that loses two of its three statements is cut', async () => {
  const snapshot = (...scores: number[]): Files => {
    const calls = scores.map((score) => `grade(${score})`);
    const recorded = calls.map((call) => `    Code\n      ${call}\n    Output\n      [1] "pass"\n`);
    return {
      [A]: block('grades', 'local_edition(3)', 'expect_snapshot({', ...calls, '})'),
      'tests/testthat/_snaps/a.md': `# grades\n\n${recorded.join('')}\n`,
    };
  };
  const pull = await pullRequest(project(snapshot(80, 85, 90)), snapshot(80));
  const step = await pull.step({ inputs: TESTS_ONLY, env: { NOT_CRAN: 'true' } });
  expect(step.summary.split('<details>')[0]).toContain('makes 1 check, down from 3');
});

test('a line that `# nocov` now hides is named, and is not lost', async () => {
  const pull = await pullRequest(BOTH_IN_PROJECT, {
    'R/grade.R': GRADE.replace('return("fail")', '$& # nocov'),
  });
  const step = await pull.step();
  expect(step.outputs['lost-lines']).toBe('0');
  expect(step.comment).toContain('takes 1 line of `grade()` out of coverage');
});

test('a line that runs by chance is not lost', async () => {
  const coin = lines(
    'toss <- function(n) {',
    '  if (n == 2) {',
    '    return("heads")',
    '  }',
    '  "tails"',
    '}',
  );
  const tosses = block(
    'tosses',
    'mark <- file.path(tempdir(), "..", "tosses")',
    'cat("x", file = mark, append = TRUE)',
    'expect_type(toss(file.size(mark)), "character")',
  );
  const pull = await pullRequest(project({ 'R/coin.R': coin, [A]: tosses }), {
    'R/more.R': 'more <- 1\n',
  });
  const step = await pull.step();
  expect(step.outputs['lost-lines']).toBe('0');
  expect(step.comment).toContain('varies between runs');
  expect(step.comment).toContain('does not count as lost the 1 line that did not run');
});

test('the base is lent a NAMESPACE that git ignores', async () => {
  const pull = await pullRequest({ ...BOTH, '.gitignore': 'NAMESPACE\n' }, { [A]: PASS });
  const step = await pull.step({ prepare: (dir) => write(dir, { NAMESPACE: 'export(grade)\n' }) });
  expect(step.outputs).toMatchObject({ 'lost-lines': '1', 'lost-tests': '1' });
});

test('a gate without a base is no green mark, and `unchecked` fails it', async () => {
  const pull = await pullRequest(project({ [A]: PASS }));
  const push = (gates: string) => pull.step({ event: 'push', inputs: { 'fail-on': gates } });
  expect((await push('lost-tests')).summary).toMatch(/^### ⚠️/);
  expect((await push('lost-tests, unchecked')).status).toBe(1);
});
