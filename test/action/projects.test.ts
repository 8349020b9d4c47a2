// R code that is no package, and a report directory of the user's.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { directory, inside, lines, write } from '../support/files.js';
import {
  bare,
  block,
  BROKEN,
  FAIL,
  GRADE,
  PASS,
  testDir,
  withTestthat,
} from '../support/packages.js';
import { pullRequest } from '../support/step.js';

const A = 'tests/testthat/test-a.R';
const HELPER = 'tests/testthat/helper.R';
const SPARE = lines('x <- 1; spare <- function(n) {', '  if (n > 0) "a" else', '    "b"', '}');

test("a project's figure is that of covr::file_coverage(), however its files are loaded", async () => {
  const dir = directory({
    'R/grade.R': GRADE,
    'R/never.R': SPARE,
    'lib/box.R': lines('Box <- R6::R6Class("Box", public = list(open = function() {', '  1', '}))'),
    'scripts/never.R': SPARE,
    '.Rprofile': 'options(lib = file.path(getwd(), "lib"))\n',
    'tests/a.R': lines('source("../R/grade.R")', 'grade(10)', 'source("../R/grade.R")'),
    'tests/b.R': lines(
      'sys.source(file.path(getOption("lib"), "box.R"), globalenv())',
      'Box$new()$open()',
    ),
    '.same.R': 'grade(10); Box$new()$open()\n',
  });
  const covr = 'covr::file_coverage(c("R/grade.R", "R/never.R", "lib/box.R"), ".same.R")';
  const code = `cat(sprintf("%.2f", covr::percent_coverage(${covr})))`;
  const expected = execFileSync('Rscript', ['-e', code], { cwd: dir, encoding: 'utf8' });
  const { run, counts } = await cli(dir, ['--coverage']);
  expect([counts, run.outputs.coverage]).toEqual([[2, 0, 0], expected]);
});

test("a project's pull request has its failures told apart, and its losses found", async () => {
  const base = { 'app/grade.R': GRADE, [HELPER]: 'source("../../app/grade.R", local = TRUE)\n' };
  const pull = await pullRequest({ ...base, [A]: BROKEN + FAIL }, { [A]: BROKEN });
  const step = await pull.step();
  expect(step.outputs).toMatchObject({ 'new-failures': '0', 'lost-tests': '1', 'lost-lines': '1' });
  expect([step.annotated('error'), step.annotated('warning')]).toEqual([
    [`${A}:2`],
    ['app/grade.R:6'],
  ]);
});

test('a project whose tests load none of its files gets a reason, and no 0%', async () => {
  const result = await cli({ 'R/grade.R': GRADE, [A]: block('adds', 'succeed()') }, ['--coverage']);
  expect([result.status, result.run.outputs.coverage]).toEqual([0, '']);
  expect(result.stdout).toMatch(/Coverage was not measured: the tests ran no function/);
});

test("a project's shards add up to one run, though one of them runs no function", async () => {
  const loads = (file: string) => `source("../../R/${file}.R", local = TRUE)\n`;
  const base = {
    'tests/testthat.R': lines(testDir('testthat')),
    'R/grade.R': GRADE,
    'R/box.R': lines('Box <- R6::R6Class("Box", public = list(open = function() {', '  1', '}))'),
    [A]:
      loads('grade') +
      loads('box') +
      block('opens', 'expect_equal(Box$new()$open(), 1)') +
      PASS +
      FAIL,
    'tests/testthat/test-b.R': block('adds', 'succeed()'),
  };
  const pull = await pullRequest(base, { [A]: base[A].replace(FAIL, '') });
  const first = await pull.step({ inputs: { shard: '1/2' } });
  const second = await pull.step({ inputs: { shard: '2/2' } });
  const merged = await pull.step({ inputs: { results: lines(first.reportDir, second.reportDir) } });
  const { coverage } = (await pull.step()).outputs;
  expect(coverage).not.toBe('');
  expect(merged.outputs).toMatchObject({ coverage, 'lost-lines': '1', 'lost-tests': '1' });
});

test("a project's shards of which none runs a function get a reason, and no 0%", async () => {
  const dir = directory({ 'R/grade.R': GRADE, 'tests/a.R': '1\n', 'tests/b.R': '2\n' });
  const first = await cli(dir, ['--coverage', '--shard', '1/2']);
  const second = await cli(dir, ['--coverage', '--shard', '2/2']);
  const { run, stdout } = await cli(dir, ['--results', lines(first.reportDir, second.reportDir)]);
  expect(run.outputs.coverage).toBe('');
  expect(stdout).toMatch(/Coverage was not measured: the tests ran no function/);
});

test('a package whose DESCRIPTION has lost its name is not taken for a project', async () => {
  const result = await cli(withTestthat({ DESCRIPTION: 'Version: 1\n', [A]: PASS }));
  expect([result.status, result.stdout]).toEqual([1, expect.stringMatching(/`?Package`? field/)]);
});

test('a root with packages below it shows a matrix of them', async () => {
  const { stdout } = await cli({ ...inside('core', bare({})), ...inside('r/app', bare({})) });
  expect(stdout).toMatch(/core and r\/app below it are packages.*r-test-action core/);
});

test('report-dir may be inside the checkout, where tests do not see it and other files stay', async () => {
  const looks = block('looks', 'expect_false(dir.exists("../../out"))');
  const dir = directory({ [A]: looks, 'out/mine.txt': 'kept' });
  await cli(dir, ['--report-dir', 'out']);
  write(dir, { 'out/cobertura.xml': 'stale' });
  const { status, reportDir, file } = await cli(dir, ['--report-dir', 'out']);
  expect([status, reportDir]).toEqual([0, join(dir, 'out')]);
  expect(existsSync(join(dir, 'out/cobertura.xml'))).toBe(false);
  expect(readFileSync(join(dir, 'out/mine.txt'), 'utf8')).toBe('kept');
  expect(file('logs/testthat.log').match(/PASS 1/g)).toHaveLength(1);
});

test('a test that needs what .Rprofile loads is told where to load it', async () => {
  const result = await cli({ 'R/grade.R': GRADE, '.Rprofile': 'source("R/grade.R")\n', [A]: PASS });
  expect([result.status, result.stdout]).toEqual([1, expect.stringMatching(/Rprofile.*helper/)]);
});
