// Reads what a real R CMD check leaves behind.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { directory, type Files, lines, write } from '../support/files.js';
import {
  block,
  BROKEN,
  description,
  PASS,
  withRUnit,
  withTestit,
  withTestthat,
  withTinytest,
} from '../support/packages.js';

const DOCUMENTED = {
  DESCRIPTION: description('Suggests: testthat, testit, tinytest, RUnit'),
  NAMESPACE: '',
};

function checked(files: Files) {
  const [dir, out] = [directory(files), directory({ profile: 'options(repos = character())\n' })];
  const options = {
    cwd: out,
    env: {
      ...process.env,
      LANG: 'C.UTF-8',
      NOT_CRAN: 'true',
      R_PROFILE_USER: join(out, 'profile'),
    },
  };
  spawnSync('R', ['CMD', 'build', dir], options);
  spawnSync(
    'R',
    ['CMD', 'check', '--no-manual', '--no-stop-on-test-error', 'grades_1.0.tar.gz'],
    options,
  );
  return {
    dir,
    out,
    read: (results = out) => cli(dir, ['--results', results], { env: { PATH: '' } }),
  };
}

test("every framework's log gives the lines that running it gives, in any form", async () => {
  const { dir, out, read } = checked({
    ...withTestthat({
      'tests/testthat/test-a.R':
        PASS +
        BROKEN +
        block('raises', 'grade(101)') +
        block('skips', 'skip("No key")') +
        block('warns', 'warning("w"); succeed()'),
    }),
    ...withTestit({
      'tests/testit/test-a.R': lines('assert("a", {', '  (TRUE)', '  (grade(1) %==% "pass")', '})'),
    }),
    ...withTinytest({
      'inst/tinytest/test_a.R': lines(
        'for (x in 1) {',
        '  expect_true(TRUE)',
        '  expect_equal(grade(x), "pass")',
        '}',
      ),
    }),
    ...withRUnit({
      'inst/unitTests/runit.a.R': lines(
        'test.a <- function() {',
        '  checkTrue(TRUE)',
        '  checkTrue(FALSE)',
        '}',
      ),
    }),
    ...DOCUMENTED,
    NAMESPACE: 'export(grade)\n',
    'tests/plain.R': lines('x <- 1', '', 'stopifnot(', '  x == 2', ')'),
    'tests/saved.R': '1 + 1\n',
    'tests/saved.Rout.save': lines('> 1 + 1', '[1] 3', '> '),
  });
  const [fromLogs, live] = [await read(), await cli(dir)];
  expect(live.errors).toHaveLength(6);
  expect(fromLogs.errors).toEqual(live.errors);
  expect(fromLogs.warnings).toEqual(['R/grade.R:1', ...live.warnings]);
  expect(fromLogs.counts.slice(1)).toEqual(live.counts.slice(1));
  expect((await read(`${out},${live.reportDir}`)).counts[1]).toBe(6);

  for (const name of ['testthat', 'all', 'tiny', 'plain']) {
    const path = join(out, 'grades.Rcheck', 'tests', `${name}.Rout.fail`);
    const log = readFileSync(path, 'utf8');
    const expected = (await read(path)).errors;
    const forms = [
      Buffer.from(`\ufeff${log.replaceAll('\n', '\r\n')}`, 'utf16le'),
      log.replace(/^.+$/gm, '\x1b[31m$&\x1b[0m').replaceAll('─', '-').replaceAll('═', '='),
      log.replaceAll('\n', '  \r'),
    ];
    for (const form of forms)
      expect((await read(directory({ [`${name}.Rout.fail`]: form }))).errors).toEqual(expected);
  }
});

test("the check's own findings are on the lines that they name", async () => {
  const { read } = checked(
    withTestthat({
      ...DOCUMENTED,
      NAMESPACE: 'export(curve_of)\n',
      '.notes/todo': 'x\n',
      'R/curve.R': lines('curve_of <- function(x) {', '  x <- x + 1', '  x * absent', '}'),
      'man/curve_of.Rd': lines(
        '\\name{curve_of}',
        '\\alias{curve_of}',
        '\\title{Curve}',
        '\\description{See \\link{nowhere}.}',
        '\\examples{',
        '1',
        'curve_of(1)',
        '}',
      ),
      'tests/testthat/test-a.R': PASS,
    }),
  );
  const result = await read();
  expect([result.status, result.errors, result.warnings, result.notices]).toEqual([
    1,
    ['man/curve_of.Rd:7'],
    ['man/curve_of.Rd:4'],
    ['.notes/todo:', 'R/curve.R:3'],
  ]);
});

test('a green check passes, and the same check cut off does not', async () => {
  const { out, read } = checked(
    withTestthat({
      ...DOCUMENTED,
      'tests/testthat/test-a.R': `${PASS}cat("── Error: only a banner ──\\n")\n`,
      'tests/sink.R': 'sink(tempfile())\n',
    }),
  );
  expect(await read()).toMatchObject({ status: 0, counts: [2, 0, 0] });
  for (const [name, end] of [
    ['tests/testthat.Rout', '> proc.time'],
    ['00check.log', '* DONE'],
  ]) {
    const check = join(out, 'grades.Rcheck');
    const whole = readFileSync(join(check, name), 'utf8');
    for (const part of [whole.split(end)[0], '']) {
      write(check, { [name]: part });
      expect(await read()).toMatchObject({ status: 1, stdout: expect.stringContaining(name) });
    }
    write(check, { [name]: whole });
  }
});

test('a compiler error is read from the install log', async () => {
  expect(
    (
      await checked(
        withTestthat({ ...DOCUMENTED, 'src/a.c': lines('int f(void) {', '  return absent;', '}') }),
      ).read()
    ).errors,
  ).toEqual(['src/a.c:2']);
});

test('a check that ran no tests, though the checkout has some, passes with a warning', async () => {
  const files = withTestthat({
    ...DOCUMENTED,
    '.Rbuildignore': '^x$\ntest\n',
    'tests/testthat/test-a.R': PASS,
  });
  expect(await checked(files).read()).toMatchObject({ status: 0, warnings: ['.Rbuildignore:2'] });
});
