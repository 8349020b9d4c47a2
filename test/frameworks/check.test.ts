// Reads what a real R CMD check leaves behind.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { directory, type Files, inside, lines, write } from '../support/files.js';
import {
  block,
  BROKEN,
  description,
  isOld,
  PASS,
  withRUnit,
  withTestit,
  withTestthat,
  withTinytest,
} from '../support/packages.js';
import { shortcuts } from '../support/shortcuts.js';

const DOCUMENTED = {
  DESCRIPTION: description('Suggests: testthat, testit, tinytest, RUnit'),
  NAMESPACE: '',
};

// It leaves out the checks that only read the sources, which take most of the time.
const ONLY_TESTS = { checkFlags: ['--extra-arch'] };

function checked(
  files: Files,
  { buildFlags = [], checkFlags = [] }: Record<string, string[]> = {},
) {
  const [dir, out] = [directory(files), directory({ profile: 'options(repos = character())\n' })];
  const options = {
    cwd: out,
    env: {
      ...process.env,
      ...shortcuts().env,
      // R CMD check gives a NOTE for an install that is not staged.
      R_INSTALL_STAGED: undefined,
      LANG: 'C.UTF-8',
      NOT_CRAN: 'true',
      // Newer R does not run a vignette's code by itself if it rebuilds the vignette too.
      _R_CHECK_VIGNETTES_SKIP_RUN_MAYBE_: 'false',
      R_PROFILE_USER: join(out, 'profile'),
    },
  };
  spawnSync('R', ['CMD', 'build', ...buildFlags, dir], options);
  spawnSync(
    'R',
    ['CMD', 'check', '--no-manual', '--no-stop-on-test-error', ...checkFlags, 'grades_1.0.tar.gz'],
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

test('findings that name no line are put on what they are about', async () => {
  const page = (name: string, ...rest: string[]) =>
    lines(`\\name{${name}}`, `\\alias{${name}}`, '\\alias{twice}', '\\title{T}', ...rest);
  const { read } = checked(
    {
      DESCRIPTION: description('Depends: splines', 'Imports: methods').replace(
        'Grades\n',
        'Grades.\n',
      ),
      NAMESPACE: lines(
        'import(methods)',
        'export(grade)',
        'exportClasses(Pupil)',
        'exportMethods(rank_of)',
        'S3method(print, mark)',
      ),
      'R/a.R': lines(
        'grade <- function(score, extra) {',
        '  message("price")',
        '  stats::nothing(price)',
        '}',
        'print.mark <- function(y) y',
        'setClass("Pupil", representation(a = "numeric"))',
        'setGeneric("rank_of", function(x) standardGeneric("rank_of"))',
        'setMethod("rank_of", "numeric", function(x) 1)',
        'setMethod(',
        '  "rank_of", signature(x = "Pupil"),',
        '  function(x) unknown',
        ')',
      ),
      'man/grade.Rd': page(
        'grade',
        '\\description{D}',
        '\\usage{',
        'grade(score)',
        '}',
        '\\arguments{',
        '\\item{score}{S}',
        '\\item{gone}{G}',
        '}',
        '\\examples{stop("no")}',
      ),
      'man/other.Rd': page('other', '\\description{D}'),
      'vignettes/a.Rnw': lines(
        '%\\VignetteIndexEntry{a}',
        '\\documentclass{article}',
        '\\begin{document}',
        '<<>>=',
        '1',
        '@',
        '<<>>=',
        'if (nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_"))) stop("bad")',
        '@',
        '\\end{document}',
      ),
    },
    { buildFlags: ['--no-build-vignettes'] },
  );
  const { problems, stdout } = await read();
  const placesOf = (text: string) =>
    problems
      .filter(({ message }) => message.includes(text))
      .map(({ file, line }) => `${file}:${line}`);
  const expected = {
    'Malformed Title': ['DESCRIPTION:3'],
    "'splines'": ['DESCRIPTION:10'],
    "'stats::nothing'": ['R/a.R:3'],
    "variable 'price'": ['R/a.R:3'],
    'print.mark:': ['R/a.R:5'],
    'S4 classes:': ['R/a.R:6'],
    'code objects:': ['R/a.R:7'],
    "siglist 'numeric'": ['R/a.R:8'],
    "siglist 'Pupil'": ['R/a.R:9'],
    "variable 'unknown'": ['R/a.R:11'],
    'duplicated alias': ['man/grade.Rd:3', 'man/other.Rd:3'],
    'in code not in docs': ['man/grade.Rd:7'],
    "'gone'": ['man/grade.Rd:11'],
    'when running code': ['vignettes/a.Rnw:8'],
    'chunk 2': ['vignettes/a.Rnw:7'],
  };
  expect(Object.fromEntries(Object.keys(expected).map((text) => [text, placesOf(text)]))).toEqual(
    expected,
  );
  expect(stdout).toContain('1 example and 1 vignette failed');
});

test('crashes, a JUnit file and new snapshots are read, and a stray log is not', async () => {
  const crashing = PASS + block('native code works', 'expect_null(fall())');
  const runner = (dir: string, reporter: string, first = '') =>
    lines(
      first,
      `testthat::test_dir("${dir}", package = "grades", load_package = "installed", reporter = ${reporter})`,
    );
  const { dir, out, read } = checked(
    withTestthat({
      ...DOCUMENTED,
      NAMESPACE: 'useDynLib(grades)\n',
      'src/fall.c': 'void fall(void) { volatile int *p = 0; *p = 1; }\n',
      'R/fall.R': 'fall <- function() .C("fall", PACKAGE = "grades")\n',
      'tests/testthat/test-a.R': block('words', 'expect_snapshot(grade(80))'),
      'tests/testthat/_snaps/a.md':
        '# words\n\n    Code\n      grade(80)\n    Output\n      [1] "merit"\n\n',
      'tests/native.R': runner('native', '"check"'),
      'tests/native/test-a.R': crashing,
      'tests/workers.R': runner('workers', '"check"', 'Sys.setenv(TESTTHAT_PARALLEL = "true")'),
      'tests/workers/test-a.R': PASS,
      'tests/workers/test-b.R': crashing,
      'tests/stray.R': 'writeLines("Environment:", "vdiffr.Rout.fail")\n',
      // Debian's testthat comes without xml2, which the reporter needs.
      ...(!isOld && {
        'tests/xml.R': runner('xml', 'testthat::JunitReporter$new(file = "junit.xml")'),
        'tests/xml/test-a.R': PASS + BROKEN,
      }),
    }),
    ONLY_TESTS,
  );
  const { errors, problems, run, reportDir } = await cli(dir, ['--results', out]);
  expect(errors).toEqual([
    'tests/native/test-a.R:4',
    'tests/testthat/test-a.R:2',
    // An older testthat does not pass on what a worker printed.
    isOld ? 'tests/workers/test-b.R:' : 'tests/workers/test-b.R:4',
    ...(isOld ? [] : ['tests/xml/test-a.R:5']),
  ]);
  const crash = problems.find(({ file }) => file === 'tests/native/test-a.R');
  expect(crash?.message).toMatch(
    /^R crashed: segfault.*\n.*\n {2}fall\(\)\n {2}expect_null\(fall\(\)\)$/,
  );
  expect(run.head.tests.map(({ name }) => name)).not.toContain('vdiffr.R');
  execFileSync('git', ['apply', join(reportDir, 'snapshots.patch')], { cwd: dir });
  expect(readFileSync(join(dir, 'tests/testthat/_snaps/a.md'), 'utf8')).toContain('"pass"');

  // The check's own log still names the scripts that failed.
  rmSync(join(out, 'grades.Rcheck', 'tests'), { recursive: true });
  expect((await read()).counts[1]).toBe(errors.length);
});

test('the checks of two packages each find their package, and add up', async () => {
  const files = withTestthat({ ...DOCUMENTED, 'tests/testthat/test-a.R': PASS + BROKEN });
  const { out } = checked(files, ONLY_TESTS);
  const other = join(out, 'marks.Rcheck');
  cpSync(join(out, 'grades.Rcheck'), other, { recursive: true });
  const log = readFileSync(join(other, '00check.log'), 'utf8');
  write(other, { '00check.log': log.replaceAll('grades', 'marks') });
  const checkout = {
    ...inside('one', files),
    ...inside('pkgs/two', { ...files, DESCRIPTION: 'Package: marks\n' }),
    ...inside('one/tests/fixtures/deeper', { DESCRIPTION: 'Package: marks\n' }),
  };
  expect(await cli(checkout, ['--results', out])).toMatchObject({
    counts: [2, 2, 0],
    errors: ['one/tests/testthat/test-a.R:5', 'pkgs/two/tests/testthat/test-a.R:5'],
  });
});
