import { execFileSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { cli } from '../support/cli.js';
import { directory, lines } from '../support/files.js';
import {
  bare,
  block,
  BROKEN,
  isOld,
  PASS,
  withRUnit,
  withTestit,
  withTestthat,
  withTinytest,
} from '../support/packages.js';
import { isRunning } from '../support/processes.js';
import { lacksSignals } from '../support/systems.js';

const A = 'tests/testthat/test-a.R';
const B = 'tests/testthat/test-b.R';
// R on Windows has no SIGKILL.
const KILL = 'tools::pskill(Sys.getpid(), tools::SIGTERM)';
const HANG = block(
  'hangs',
  'child <- callr::r_bg(function() Sys.sleep(600))',
  'cat(Sys.getpid(), child$get_pid(), file = Sys.getenv("PIDS"))',
  'Sys.sleep(600)',
);

function running(file: string) {
  const pids = readFileSync(file, 'utf8').split(' ');
  expect(pids).toHaveLength(2);
  return pids.filter(isRunning);
}

function compiledExit() {
  const cwd = directory({
    'exit.c': lines('#include <stdlib.h>', 'void exit_with_1(void) { exit(1); }'),
  });
  execFileSync('R', ['CMD', 'SHLIB', '-o', 'exit.dll', 'exit.c'], { cwd });
  return join(cwd, 'exit.dll');
}

test('in each framework, a test that ends R or its stack fails, and the next file runs', async () => {
  const result = await cli({
    ...withTestit({
      'tests/testit/test-a.R': lines('', `assert("dies", { ${KILL} })`),
      'tests/testit/test-b.R': 'assert("b", (TRUE))',
    }),
    ...withTinytest({
      'inst/tinytest/test_a.R': lines('', 'quit("no")'),
      'inst/tinytest/test_b.R': 'expect_true(TRUE)',
    }),
    ...withRUnit({
      'inst/unitTests/runit.a.R': lines('', `test.a <- function() ${KILL}`),
      'inst/unitTests/runit.b.R': 'test.b <- function() 1',
    }),
    ...withTestthat({ [A]: block('recurses', 'f <- function() f()', 'f()'), [B]: PASS }),
  });
  expect([result.status, result.counts]).toEqual([1, [4, 4, 0]]);
  expect(result.errors).toEqual([
    'inst/tinytest/test_a.R:2',
    'inst/unitTests/runit.a.R:2',
    'tests/testit/test-a.R:2',
    expect.stringContaining(A),
  ]);
});

test('quitting in a set-up file does not pass', async () => {
  const result = await cli(withTestthat({ 'tests/testthat/setup.R': 'quit("no")\n', [A]: PASS }));
  expect([result.status, result.errors]).toEqual([1, ['tests/testthat.R:2']]);
});

test('after a failed test, only quit() is taken for the verdict of the script', async () => {
  const runner = (dir: string, ending: string) => ({
    [`tests/${dir}.R`]: lines(`tinytest::run_test_dir("${dir}")`, ending),
    [`tests/${dir}/test_a.R`]: lines('expect_true(FALSE)'),
  });
  const result = await cli(
    bare({
      ...runner('a', 'quit("no", status = 1)'),
      ...runner('b', 'local(do.call(base::q, list(status = TRUE)))'),
      // As a kill does on Windows, this gives the status 1 and no signal.
      ...runner('c', `.C(getNativeSymbolInfo("exit_with_1", dyn.load(Sys.getenv("EXIT"))))`),
    }),
    [],
    { env: { EXIT: compiledExit() } },
  );
  const inTests = ['a', 'b', 'c'].map((dir) => `tests/${dir}/test_a.R:1`);
  expect(result.errors.toSorted()).toEqual([...inTests, 'tests/c.R:2'].toSorted());
});

test('at the timeout the test is named, R and its children are gone, and the next group runs', async () => {
  const PIDS = join(directory(), 'pids');
  const runner = lines('testthat::test_dir("one")', 'testthat::test_dir("two")');
  const result = await cli(
    bare({
      'tests/run.R': runner,
      'tests/one/test-a.R': HANG,
      'tests/two/test-a.R': block('runs', 'succeed()'),
    }),
    ['--timeout', '0.2'],
    { env: { PIDS } },
  );
  expect([result.errors, result.counts]).toEqual([['tests/one/test-a.R:1'], [1, 1, 0]]);
  expect(result.stdout).toMatch(/hangs: .*`timeout`/);
  await vi.waitFor(() => expect(running(PIDS)).toEqual([]), 10_000);
});

test.skipIf(lacksSignals)('a cancelled run reports what it has', async () => {
  const PIDS = join(directory(), 'pids');
  const result = await cli(withTestthat({ [A]: BROKEN + HANG }), [], {
    env: { PIDS },
    async during(child) {
      await vi.waitFor(() => expect(running(PIDS)).toHaveLength(2), 120_000);
      child.kill('SIGINT');
    },
  });
  expect([result.status, result.errors, result.warnings]).toEqual([1, [`${A}:2`], [`${A}:4`]]);
  await vi.waitFor(() => expect(running(PIDS)).toEqual([]), 10_000);
});

test('standard input, a flood of output and invalid bytes cost nothing', async () => {
  const result = await cli(
    withTestthat({
      [A]:
        block('reads', 'expect_length(readLines(file("stdin")), 0)') +
        block('floods', 'line <- strrep("x", 1e6)', 'for (i in 1:150) cat(line)', 'succeed()') +
        block(
          'bytes',
          'cat(rawToChar(as.raw(c(255, 254, 27))))',
          'fail(iconv("caf\\xe9 \\"q\\"\\\\", "latin1", "latin1"))',
        ),
    }),
  );
  expect([result.errors, result.counts]).toEqual([[`${A}:11`], [2, 1, 0]]);
  expect(result.problems[0].message).toBe('café "q"\\');
  expect(statSync(join(result.reportDir, 'logs', 'testthat.log')).size).toBeLessThan(12e6);
});

test('a script sees what it sees in a plain run', async () => {
  const result = await cli(
    bare({
      'tests/look.R': lines(
        'plain <- function(code) system2(file.path(R.home("bin"), "Rscript"), c("--vanilla", "-e", shQuote(code)), stdout = TRUE)',
        'same <- function(code) stopifnot(identical(plain(paste("cat(", code, ")")), paste(eval(str2lang(code)), collapse = " ")))',
        'stopifnot(setequal(ls(globalenv(), all.names = TRUE), c("plain", "same")), length(globalCallingHandlers()) == 0, nrow(showConnections()) == 0)',
        'same("sort(loadedNamespaces())")',
        'same("search()")',
        'same("setdiff(names(options()), \'useFancyQuotes\')")',
        'stopifnot(!any(grepl("R_TEST_ACTION|^R_TESTS$", names(Sys.getenv()))))',
        'stopifnot(file.exists("../00_pkg_src/grades/DESCRIPTION"), !dir.exists("../R"))',
      ),
    }),
  );
  expect(result.problems).toEqual([]);
  expect(result.counts).toEqual([1, 0, 0]);
});

test.skipIf(isOld)('sinks and mocked base functions do not reach the probe', async () => {
  const mocks =
    'local_mocked_bindings(writeLines = function(...) NULL, Sys.getpid = function() 0L, normalizePath = function(...) "x", .package = "base")';
  const result = await cli(
    withTestthat({ [A]: block('mocks', 'sink(tempfile())', mocks, 'expect_true(FALSE)') + BROKEN }),
  );
  expect(result.errors).toEqual([`${A}:4`, `${A}:7`]);
});

test('a framework that cannot be watched gives its exit status, and the report says why', async () => {
  const library = directory();
  const future = directory({
    DESCRIPTION: lines('Package: testit', 'Version: 99.0'),
    NAMESPACE: 'export(test_pkg)\n',
    'R/a.R': 'test_pkg <- function(...) stopifnot(Sys.getenv("OK") == "1")\n',
  });
  execFileSync('R', ['CMD', 'INSTALL', '-l', library, future], { stdio: 'pipe' });
  for (const [OK, status] of [
    ['1', 0],
    ['0', 1],
  ] as const) {
    const result = await cli(withTestit({ 'tests/testit/test-a.R': 'assert("a", (TRUE))\n' }), [], {
      env: { R_LIBS: library, OK },
    });
    expect(result.status).toBe(status);
    expect(result.stdout).toMatch(/Lines and counts are missing: .*testit 99\.0/);
  }
});

test('a package saved on Windows, in a C locale, gives the same lines', async () => {
  const result = await cli(
    withTestthat({
      // On newer R, testthat's usual reporter cannot print this file's name in a C locale.
      'tests/testthat.R': 'testthat::test_check("grades", reporter = "silent")\n',
      'tests/testthat/test-größe, 2.r': (PASS + BROKEN.replace('is broken', 'größe')).replaceAll(
        '\n',
        '\r\n',
      ),
    }),
    [],
    { env: { LANG: 'C' } },
  );
  expect(result.errors).toEqual(['tests/testthat/test-größe, 2.r:5']);
});
