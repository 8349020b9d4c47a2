// What other versions of R and of its packages print. test/frameworks has this version's.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { passesLink } from '../../../src/read/check/snapshots.js';
import type { Place } from '../../../src/shared/model.js';
import { readLog } from '../../support/check-logs.js';
import { directory, lines } from '../../support/files.js';
import { bare, BROKEN, description, PASS, withTestthat } from '../../support/packages.js';

const at = ({ file = '', line }: Place) => `${file}:${line ?? ''}`;
const PACKAGE = bare({
  DESCRIPTION: description(
    'Imports: a.b,',
    '  a (>= 1)',
    'Suggests: b',
    'URL: https://example.org/x',
  ),
  NAMESPACE: lines('export(grade)', 'importFrom(c, gone)'),
  'R/more.R': lines('`%+%` <- function(x) {', '  x$y', '  x %>% y', '}', 'limits <- 1:2'),
  'man/a.Rd': lines(
    '\\name{a}',
    '\\description{topic',
    '\\link[b]{topic}}',
    '\\examples{',
    'b::f(1)',
    '}',
  ),
  'src/a.c': lines('// printf', 'void f() {', '  printf("x");', '  SET_TYPEOF(x, 1);', '}'),
  'src/Makevars': lines('CXX_STD = CXX17', 'PKG_CFLAGS = -O3'),
  'vignettes/a.Rmd': lines('text', '```{r two}', 'stop()', '```'),
});
const vignette = (quitting: string) =>
  `${quitting}\nError: processing vignette 'a.Rmd' failed with diagnostics:`;

test.each([
  [
    'package dependencies',
    "Packages required but not available: 'a', 'a.b'",
    'DESCRIPTION:11 DESCRIPTION:10',
  ],
  [
    'package dependencies',
    "Namespace dependency missing from DESCRIPTION Imports/Depends entries: 'c'",
    'NAMESPACE:2',
  ],
  [
    'whether the package can be loaded',
    "Error: object 'gone' is not exported by 'namespace:c'",
    'NAMESPACE:2',
  ],
  [
    'CRAN incoming feasibility',
    "Maintainer: 'A <a@example.org>'\n\nNew submission\n\nPossibly misspelled words in DESCRIPTION:\n  Grades (4:14)",
    ': DESCRIPTION:4',
  ],
  [
    'CRAN incoming feasibility',
    'Found the following (possibly) invalid URLs:\n  URL: https://example.org/x\n    From: DESCRIPTION\n    Status: 404',
    'DESCRIPTION:13',
  ],
  [
    'R code for possible problems',
    "%+%: no visible global function definition for '%>%'\n%+%: no visible binding for global variable 'y'",
    'R/more.R:3 R/more.R:3',
  ],
  ['for missing documentation entries', "Undocumented code objects:\n  'limits'", 'R/more.R:5'],
  ['Rd cross-references', "Missing link(s) in Rd file 'a.Rd':\n  '[b]topic'", 'man/a.Rd:3'],
  [
    'Rd line widths',
    "Rd file 'a.Rd':\n  \\examples lines wider than 100 characters:\n     b::f( ... [TRUNCATED]",
    'man/a.Rd:5',
  ],
  [
    'for unstated dependencies in examples',
    "Warning: parse error in file 'lines':\n8: unexpected symbol\n813:\n814: b::f\n     ^",
    'man/a.Rd:5',
  ],
  [
    'examples',
    'Examples with CPU (user + system) or elapsed time > 5s\n   user system elapsed\na   6.1    0.1     6.2',
    'man/a.Rd:4',
  ],
  [
    'HTML version of manual',
    'Found the following HTML validation problems:\na.html:9:1 (a.Rd:2): Warning: empty',
    'man/a.Rd:2',
  ],
  [
    'compiled code',
    "File 'grades/libs/grades.so':\n  Found 'puts', possibly from 'printf' (C)\n    Object: 'a.o'\n  Found non-API call to R: 'SET_TYPEOF'",
    'src/a.c:3 src/a.c:4',
  ],
  [
    'compilation flags in Makevars',
    "Non-portable flags in variable 'PKG_CFLAGS':\n  -O3",
    'src/Makevars:2',
  ],
  [
    'for non-standard things in the check directory',
    "Found the following files/directories:\n  'R'",
    ':',
  ],
  [
    're-building of vignette outputs',
    vignette('Quitting from lines 3-3 (a.Rmd)'),
    'vignettes/a.Rmd:3',
  ],
  [
    're-building of vignette outputs',
    vignette('Quitting from lines 3-4 [two] (a.Rmd)'),
    'vignettes/a.Rmd:3',
  ],
  [
    're-building of vignette outputs',
    vignette('Quitting from a.Rmd:2-4 [two]'),
    'vignettes/a.Rmd:2',
  ],
  [
    're-building of vignette outputs',
    vignette('Quitting from lines 30-40 (a.Rmd)'),
    'vignettes/a.Rmd:',
  ],
])('checking %s: %j', async (title, text, places) => {
  const { problems } = await readLog([`* checking ${title} ... NOTE`, text], PACKAGE);
  expect(problems.map(at).join(' ')).toBe(places);
});

test('tests that no script runs get a warning, even if another script ran', async () => {
  const files = bare({ 'tests/testthat/test-a.R': PASS });
  const ranSpelling = ['* checking tests ... OK', "  Running 'spelling.R'"];
  const spelling = { 'tests/spelling.R': 'spelling::spell_check_test()\n' };
  const warned = ['tests/testthat/test-a.R:'];
  expect((await readLog(['* checking Rd files ... OK'], files)).problems.map(at)).toEqual(warned);
  expect((await readLog(ranSpelling, { ...files, ...spelling })).problems.map(at)).toEqual(warned);
  expect((await readLog(ranSpelling, withTestthat({ ...files, ...spelling }))).problems).toEqual(
    [],
  );
});

test('a pattern in .Rbuildignore that never ends is given up', async () => {
  const files = bare({ [`tests/${'a'.repeat(60)}.R`]: '', '.Rbuildignore': '(a+)+b\n' });
  expect((await readLog(['* checking Rd files ... OK'], files)).problems.map(at)).toEqual([':']);
});

const FAILED = ['* checking tests ... ERROR', "  Running 'testthat.R'"];
const WITH_JUNIT = withTestthat({
  'tests/testthat.R': 'test_check("grades", reporter = JunitReporter$new(file = "out.xml"))\n',
  'tests/testthat/test-a.R': PASS + BROKEN,
});
const junit = (inner: string) =>
  `<testsuites><testsuite><testcase name="is_broken">${inner}</testcase></testsuite></testsuites>`;
const FAILURE = junit('<failure message="No (test-a.R:5)">1 &lt; 2</failure>');

test.each([
  ['has a failure', FAILURE, {}, 'is broken tests/testthat/test-a.R:5'],
  ['has none', junit(''), {}, 'testthat.R tests/testthat.R:'],
  ['is cut off', FAILURE.slice(0, -20), {}, 'testthat.R tests/testthat.R:'],
  ['is committed', FAILURE, { 'tests/testthat/out.xml': FAILURE }, 'testthat.R tests/testthat.R:'],
])('a failed script fails if its JUnit file %s', async (_, xml, committed, expected) => {
  const kept = { 'tests/testthat.Rout.fail': 'Execution halted\n', 'tests/testthat/out.xml': xml };
  const { tests } = await readLog(FAILED, { ...WITH_JUNIT, ...committed }, kept);
  expect(tests.map(({ name, status, problems }) => [status, `${name} ${at(problems[0])}`])).toEqual(
    [['failed', expected]],
  );
});

test.each([
  ['Aborted (core dumped)', 'R crashed: Aborted.'],
  ['sh: line 1:  4711 Killed    R --vanilla', 'R crashed: Killed.'],
  [
    ' *** caught segfault ***\nAn irrecoverable exception occurred.\nError: the child failed\nExecution halted',
    'Error: the child failed',
  ],
])('a script that ends in %j is said to', async (ending, said) => {
  const kept = { 'tests/testthat.Rout.fail': `> f()\n${ending}\n` };
  const { tests } = await readLog(FAILED, WITH_JUNIT, kept);
  expect(tests[0].problems[0].message).toContain(said);
});

test('a snapshot behind a link is left out of the patch', () => {
  const root = directory({ 'tests/a.md': '' });
  symlinkSync(directory({ 'a.md': 'private' }), join(root, 'tests', 'linked'), 'junction');
  const files = ['tests/a.md', 'tests/new.md', 'tests/linked/a.md'];
  expect(files.map((file) => passesLink(root, file))).toEqual([false, false, true]);
});
