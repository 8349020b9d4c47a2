// Passages of logs that R 4.6 wrote.
import { expect, test } from 'vitest';
import { acceptNotes } from '../../../src/read/check/accept.js';
import { annotationsOf } from '../../../src/report/annotations.js';
import { judge } from '../../../src/report/report.js';
import type { Place, Problem } from '../../../src/shared/model.js';
import type { Gates } from '../../../src/shared/model/gates.js';
import { readLog } from '../../support/check-logs.js';
import { lines } from '../../support/files.js';
import { bare } from '../../support/packages.js';
import { aRun, aSide } from '../../support/runs.js';

const at = ({ file = '', line }: Place) => `${file}:${line ?? ''}`;
const PACKAGE = bare({
  NAMESPACE: lines('import(a)', 'importFrom(b, x)', 'import(c)', 'importFrom(d,', '  x)'),
  'R/more.R': lines(
    '.onLoad <- function(libname, pkgname) {',
    '  .C("f", PACKAGE = "other")',
    '  if (class(x) == "a") 1',
    '}',
  ),
  'man/a.Rd': lines(
    '\\name{a}',
    '\\link[R6]{R6Class}',
    '\\link{R6Class}',
    '\\link[=cli_text]{text}',
    '\\link[nopkg]{cli_text}',
    '\\link{cli_abort}',
  ),
  'man/b.Rd': lines('\\name{b}', '\\link{R6Class}'),
  'src/Makevars': lines('PKG_LIBS =', 'CXX_STD = CXX11'),
  'tests/a.R': '',
  'tests/a.Rout.save': lines('> 1 + 1', '[1] 3', '> cat(x)', 'b', '> '),
  'tests/Examples/grades-Ex.Rout.save': lines(
    '> pkgname <- "grades"',
    '> options(warn = 1)',
    '> base::assign(".old_wd", base::getwd(), pos = "CheckExEnv")',
    '> 1 + 1',
    '[1] 5',
  ),
  'vignettes/a.Rout.save': lines('> 1', '[1] 2'),
});
const RAN = ['* checking tests ... OK', '  Running ‘a.R’'];
const problemsOf = async (log: string[]) => (await readLog([...RAN, ...log], PACKAGE)).problems;

function judged(problems: Problem[], failOn: Gates['failOn'], accepted: string[] = []) {
  const { notes, ...head } = acceptNotes(problems, accepted);
  return judge(aRun({ head: aSide(head), notes, gates: { failOn } }));
}

const ANCHORS = [
  '* checking Rd cross-references ... NOTE',
  'Found the following Rd file(s) with Rd \\link{} targets missing package',
  'anchors:',
  '  a.Rd: R6Class, cli_text,',
  '    cli_abort',
  '  b.Rd: R6Class',
  'Please provide package anchors for all Rd \\link{} targets not in the',
  'package itself and the base packages.',
];
const OF_SCRIPT = [
  '* checking tests ... [1s/3s] NOTE',
  '  Running ‘a.R’ [0s/1s]',
  '  Comparing ‘a.Rout’ to ‘a.Rout.save’ ...',
  ...['1,2d0', '< ', '< ', '4c2', '< [1] 2', '---', '> [1] 3', '6c4', '< a', '---', '> b'],
  '  Running ‘b.R’ [0s/1s]',
  '  Comparing ‘b.Rout’ to ‘b.Rout.save’ ... OK',
];
const step = (title: string, ...text: string[]) => [`* checking ${title} ... NOTE`, ...text];
const replacing = (later: string) =>
  step(
    'whether package ‘grades’ can be installed',
    'Found the following significant warnings:',
    `  Warning: replacing previous import ‘a::x’ by ‘${later}::x’ when loading ‘grades’`,
  );

test.each([
  [ANCHORS, 'man/a.Rd:3 man/a.Rd:4 man/a.Rd:6 man/b.Rd:2'],
  [OF_SCRIPT, 'tests/a.Rout.save:2'],
  [OF_SCRIPT.slice(0, 6), 'tests/a.Rout.save:'],
  [
    [...OF_SCRIPT, 'Running R code in ‘b.R’ had CPU time 3 times elapsed time'],
    'tests/a.Rout.save:2 :',
  ],
  [
    step(
      'for differences from example reference output',
      'Comparing ‘grades-Ex.Rout’ to ‘grades-Ex.Rout.save’:',
      ...['2c2', '< [1] 2', '---', '> [1] 5'],
    ),
    'tests/Examples/grades-Ex.Rout.save:5',
  ],
  [
    step(
      'running R code from vignettes',
      '  ‘a.Rnw’ using ‘UTF-8’... NOTE',
      'differences from ‘a.Rout.save’',
      ...['2c2', '< [1] 1', '---', '> [1] 2'],
      '  ‘b.Rnw’ using ‘UTF-8’... OK',
    ),
    'vignettes/a.Rout.save:2',
  ],
  [
    step(
      'Rd cross-references',
      'Unknown package ‘nopkg’ in Rd xrefs',
      "Missing link(s) in Rd file 'a.Rd':",
      '  ‘[nopkg]{cli_text}’',
    ),
    'man/a.Rd:5 man/a.Rd:5',
  ],
  [
    step(
      'CRAN incoming feasibility',
      'No Authors@R field in DESCRIPTION.',
      'Please add one, modifying',
      '  Authors@R: person(family = "Test",',
      '                    email = "test@example.org")',
      'as necessary.',
    ),
    'DESCRIPTION:7',
  ],
  [
    step('C++ specification', '  Obsolete C++11 standard request will be ignored'),
    'src/Makevars:2',
  ],
  [
    step(
      'whether startup messages can be suppressed',
      'hi',
      '',
      'It looks like this package (or a package it requires) has a startup',
      'message which cannot be suppressed: see ?packageStartupMessage.',
    ),
    'R/more.R:1',
  ],
  [
    step('foreign function calls', 'Undeclared package in foreign function calls:', '   ‘other’'),
    'R/more.R:2',
  ],
  [
    step(
      'R code for possible problems',
      'Found if() conditions comparing class() to string:',
      'File ‘grades/R/more.R’: if (class(x) == "a") ...',
      'Use inherits() (or maybe is()) instead.',
    ),
    'R/more.R:3',
  ],
  [replacing('c'), 'NAMESPACE:3'],
  [replacing('d'), 'NAMESPACE:5'],
])('%j', async (log, places) => {
  expect((await problemsOf(log)).map(at).join(' ')).toBe(places);
});

test('differences from saved output are one warning, and a NOTE that can be accepted', async () => {
  const problems = await problemsOf(OF_SCRIPT);
  expect(problems).toMatchObject([
    { level: 'warning', message: expect.stringContaining('-[1] 3\n+[1] 2\nAt line 4:\n-b\n+a') },
  ]);
  const [gate] = judged(problems, ['notes']).errors;
  const accepted = judged(problems, ['notes', 'warnings'], gate.split('\n').slice(1));
  expect([accepted.status, annotationsOf(accepted)]).toEqual(['passed', []]);
});

test('the NOTE on anchors accepts the links that it has, and no others', async () => {
  const known = await problemsOf(ANCHORS);
  const grown = await problemsOf(ANCHORS.with(5, '  b.Rd: R6Class, cli_text'));
  const offered = judged(known, ['notes']).errors[0].split('\n').slice(1);
  const pasted = ANCHORS.slice(1);
  for (const input of [offered, pasted, pasted.map((line) => line.trim()), pasted.slice(2, 5)]) {
    expect(judged(known, ['notes'], input)).toMatchObject({ status: 'passed', notes: [] });
    const [, ...toAdd] = judged(grown, ['notes'], input).errors[0].split('\n');
    expect(toAdd).toEqual([expect.stringMatching(/anchors: b.Rd: cli_text$/)]);
  }
});

test('a step that only a WARNING fails has an error that says so', async () => {
  const problems = await problemsOf(replacing('c').map((line) => line.replace('NOTE', 'WARNING')));
  const levels = (...failOn: Gates['failOn']) =>
    annotationsOf(judged(problems, failOn)).map((each) => `${each.level} ${at(each)}`);
  expect(levels('failures')).toEqual(['error :', 'warning NAMESPACE:3']);
  expect(levels('never')).toEqual(['warning NAMESPACE:3']);
});
