import { execFileSync } from 'node:child_process';
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { usesColour } from '../../src/report/terminal.js';
import { cli, runNode } from '../support/cli.js';
import {
  commit,
  directory,
  type Files,
  git,
  lines,
  repository,
  ROOT,
  write,
} from '../support/files.js';
import {
  bare,
  block,
  BROKEN,
  description,
  FAIL,
  PASS,
  project,
  TOO_HIGH,
  withRUnit,
  withTestit,
  withTestthat,
  withTinytest,
} from '../support/packages.js';
import { lacksLinks, lacksShell } from '../support/systems.js';

const A = 'tests/testthat/test-a.R';
const GREEN = withTestthat({ [A]: PASS });

test.each<[string, Files, string[], RegExp]>([
  ['no package', {}, [], /no DESCRIPTION.*name the package's directory/],
  ['no directory', {}, ['absent'], /absent.* does not exist/],
  [
    'a broken DESCRIPTION',
    { ...GREEN, DESCRIPTION: 'not a field\n' },
    [],
    /DESCRIPTION cannot be read/,
  ],
  [
    'an empty DESCRIPTION',
    { ...GREEN, DESCRIPTION: '' },
    [],
    /DESCRIPTION cannot be read: it is empty/,
  ],
  [
    'a byte-order mark',
    { ...GREEN, DESCRIPTION: `\ufeff${description()}` },
    [],
    /DESCRIPTION:1: [^]*byte-order mark/,
  ],
  ['no tests', bare({}), [], /No tests were found/],
  [
    'no runner script',
    bare({ [A]: PASS, 'tests/spelling.R': '1\n' }),
    [],
    /no script in tests runs tests\/testthat.*groups/,
  ],
  ['a file without tests', withTestthat({ [A]: 'x <- 1\n' }), [], /testthat ran no test/],
  [
    'a missing dependency',
    { ...GREEN, DESCRIPTION: description('Imports: utils,', '  absentpkg (>= 1.0)') },
    [],
    /absentpkg is not installed.*install\.packages\("absentpkg"\) in R\.$/m,
  ],
  ['a filter that matches nothing', GREEN, ['--filter', 'zzz'], /matches the filter zzz/],
  ['a filter that is no pattern', GREEN, ['--filter', '('], /--filter is not a regular expression/],
  [
    'an unknown framework',
    GREEN,
    ['--groups', 'a: { dir: tests/testthat, framework: junit }'],
    /framework cannot be junit.*tinytest/,
  ],
  ['a base without git', GREEN, ['--base', 'main'], /base needs a git repository/],
])('%s is refused with the cause and the remedy', async (_, files, flags, message) => {
  const result = await cli(files, flags);
  // Standard error has only the stages and the files.
  expect([result.status, result.stderr.replace(/^.*( …|: \d+ tests?.*)\n/gm, '')]).toEqual([1, '']);
  expect(result.stdout).toMatch(message);
});

test('no R is refused', async () => {
  expect((await cli(GREEN, [], { env: { PATH: '' } })).stdout).toMatch(
    /Rscript is not on the PATH. Install R/,
  );
});

test("if the user's conditions leave nothing to run, it passes with a warning", async () => {
  const byFlag = await cli(GREEN, ['--groups', 'a: { dir: tests/testthat, if: DB }']);
  const bySkip = await cli(project({ [A]: block('a', 'skip("no")') }));
  for (const result of [byFlag, bySkip])
    expect([result.status, /No test ran/.test(result.stdout)]).toEqual([0, true]);
});

test('`fail-on: never` reports a failure and passes', async () => {
  expect(await cli(project({ [A]: BROKEN }), ['--fail-on', 'never'])).toMatchObject({
    status: 0,
    counts: [0, 1, 0],
  });
});

test.skipIf(lacksLinks)(
  'a test that writes through a link does not reach the checkout',
  async () => {
    const dir = repository({ 'outside.txt': 'as it was\n', 'pkg/inst/own.txt': 'as it was\n' });
    write(
      join(dir, 'pkg'),
      withTestthat({
        [A]: block(
          'writes',
          'for (name in c("out", "own")) { expect_equal(readLines(name), "as it was"); writeLines("x", name) }',
        ),
      }),
    );
    symlinkSync('../../../outside.txt', join(dir, 'pkg/tests/testthat/out'));
    symlinkSync(join(dir, 'pkg/inst/own.txt'), join(dir, 'pkg/tests/testthat/own'));
    commit(dir, {});
    const temporary = join(directory(), 'link');
    symlinkSync(directory(), temporary);
    expect((await cli(dir, ['pkg'], { env: { TMPDIR: temporary } })).counts).toEqual([1, 0, 0]);
    expect(git(dir, 'status', '--porcelain')).toBe('');
  },
);

test(
  '--base compares uncommitted work with the point where the branch began',
  { tags: 'quick' },
  async () => {
    const dir = repository(withTestthat({ [A]: PASS + FAIL }));
    git(dir, 'branch', 'topic');
    commit(dir, { 'tests/testthat/test-later.R': TOO_HIGH });
    git(dir, 'switch', '--quiet', 'topic');
    write(dir, { [A]: PASS, 'R/new.R': 'unused <- function() {\n  1\n}\n' });
    const before = git(dir, 'status', '--porcelain');
    const result = await cli(dir, ['--base', 'main']);
    expect(result.run.outputs).toMatchObject({
      'base-coverage': '80.00',
      coverage: '50.00',
      'patch-coverage': '0.00',
      'lost-lines': '1',
      'lost-tests': '1',
    });
    expect(result.stdout).toMatch(/R\/grade\.R, in grade\(\) +6 +tests\/testthat\/test-a\.R/);
    expect(result.stdout).not.toContain('\x1b');
    expect(result.run.hasUncommittedEdits).toBe(true);
    expect(git(dir, 'status', '--porcelain')).toBe(before);
    expect((await cli(dir, ['--base', 'absent'])).stdout).toMatch(
      /base is absent, which is neither/,
    );
  },
);

test('colour is for terminals that have not declined it', () => {
  expect([
    usesColour({ isTTY: true }, {}),
    usesColour({ isTTY: true }, { NO_COLOR: '1' }),
    usesColour({}, { CI: 'true' }),
  ]).toEqual([true, false, false]);
});

test.skipIf(lacksShell).each(['a tarball', 'a git URL'])(
  'the command works when installed from %s',
  async (kind) => {
    const source = repository({});
    for (const name of ['package.json', 'action.yml', 'dist'])
      cpSync(join(ROOT, name), join(source, name), { recursive: true });
    commit(source, {});
    const npm = (cwd: string, ...args: string[]) =>
      execFileSync('npm', args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();
    const home = directory({ 'package.json': '{}' });
    npm(
      home,
      'install',
      '--offline',
      '--no-audit',
      kind === 'a tarball' ? join(source, npm(source, 'pack', '--silent')) : `git+file://${source}`,
    );
    const bin = join(home, 'node_modules', '.bin', 'r-test-action');
    expect(execFileSync(bin, ['--version'], { encoding: 'utf8' })).toMatch(/^\d+\.\d+\.\d+\n$/);
    expect(execFileSync(bin, ['--help'], { encoding: 'utf8' })).toContain('--min-coverage');
    expect(await runNode([bin], directory(project({ [A]: BROKEN })))).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(`${A}:2: is broken`),
    });
  },
);

test('a script that stops shows what it printed, and not its own code', async () => {
  const script = 'cat("check 2", "is off\\n")\nstop("see above")\n';
  const { problems } = await cli(bare({ 'tests/a.R': script }));
  expect(problems[0].message).toBe('Error: see above\nThe last output:\ncheck 2 is off');
});

test('only the named files run, from any directory, and a green run is two lines', async () => {
  const dir = directory(
    withTestthat({
      [A]: PASS,
      'tests/testthat/test-b.R': BROKEN,
      'tests/other.R':
        'testthat::test_dir("other", package = "grades", load_package = "installed")\n',
      'tests/other/test-a.R': BROKEN,
      'tests/other/test-b.R': FAIL,
      'tests/plain.R': '1\n',
      'tests/wrong.R': 'stop("no")\n',
    }),
  );
  const files = ['test-a.R', '../other/test-b.R', '../plain.R'];
  const { stdout, stderr } = await cli(join(dir, 'tests/testthat'), files);
  expect(stdout).toMatch(/^Report: .*\n3 tests passed\n$/);
  expect(stderr).toMatch(/Installing grades …\nRunning the tests …\n[^]*test-a\.R: 1 test \(/);
});

test('a runner script runs its tests, and a named file that does not run fails', async () => {
  const files = { ...GREEN, 'tests/testthat/notes.R': PASS, 'tests/wrong.R': 'stop("no")\n' };
  const { status, stdout, counts } = await cli(files, [
    'tests/testthat.R',
    'tests/testthat/notes.R',
  ]);
  expect([status, counts]).toEqual([1, [1, 0, 0]]);
  expect(stdout).toContain('tests/testthat/notes.R did not run');
});

test('it ends with what was skipped, and how to run it', async () => {
  const { stdout } = await cli(
    project({
      [A]: PASS + block('long', 'skip_on_cran()') + block('online', 'skip("no token")'),
      'tests/testthat/test-b.R': `skip_on_cran()\n${FAIL}`,
    }),
    [],
    { env: { NOT_CRAN: undefined } },
  );
  expect(stdout.split('\n').slice(1)).toEqual([
    '1 test was skipped: “no token”.',
    '1 test and 1 test file were skipped, as on CRAN. Set NOT_CRAN=true to run them.',
    '1 test passed',
    '',
  ]);
});

test('in each framework, an error comes with its calls and with what its test printed', async () => {
  const CALL = 'grades:::outer_step(1)';
  const QUIET = 'cat("of another test\\n")';
  const { problems, stdout, file } = await cli(
    {
      ...withTestthat({ [A]: block('a', QUIET, 'succeed()') + block('b', 'succeed()', CALL) }),
      ...withTinytest({ 'inst/tinytest/test-a.R': lines(QUIET, 'expect_true(TRUE)', CALL) }),
      ...withTestit({ 'tests/testit/test-a.R': lines(QUIET, `assert("b", { ${CALL} })`) }),
      ...withRUnit({ 'inst/unitTests/runit.a.R': lines(QUIET, `test.b <- function() ${CALL}`) }),
      'R/steps.R': lines(
        'outer_step <- function(x) {',
        '  writeLines(paste("key:", Sys.getenv("API_TOKEN")))',
        '  tryCatch(inner_step(x), finally = NULL)',
        '}',
        'inner_step <- function(x) stop("no")',
      ),
    },
    [],
    { env: { API_TOKEN: 'hunter2-secret' } },
  );
  expect(problems).toHaveLength(4);
  for (const { file: path, printed, backtrace = [] } of problems) {
    expect
      .soft([printed, backtrace.slice(-2)], path)
      .toEqual(['key: ***', [CALL, 'inner_step(x)']]);
  }
  const context =
    /Backtrace:\n +1\. grades:::outer_step\(1\)\n +2\. inner.*\n *The test printed:\n +key/;
  for (const text of [stdout, file('summary.md'), file('junit.xml')]) expect(text).toMatch(context);
});
