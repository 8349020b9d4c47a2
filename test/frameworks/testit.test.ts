import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { git, lines, repository } from '../support/files.js';
import { bare, isOld, withTestit } from '../support/packages.js';

const A = 'tests/testit/test-a.R';
const GOOD = 'assert("passes", (grade(80) %==% "pass"))\n';

test(
  'a failed check is on its own line with both sides, and later files run',
  { tags: 'quick' },
  async () => {
    const result = await cli(
      withTestit({
        [A]: lines('assert("grades", {', '  (TRUE)', '  (grade(80) %==% "merit")', '})'),
        'tests/testit/test-b.R': lines(
          'assert(',
          '  "as arguments",',
          '  TRUE,',
          '  grade(1) == "pass"',
          ')',
        ),
        'tests/testit/test-c.R': lines('assert("raises", {', '  x <- 101', '  grade(x)', '})'),
        'tests/testit/test-d.R': lines(
          'assert("may expect a failure", (has_error(assert("inner", (FALSE)))))',
          'stop("outside")',
        ),
        'tests/testit/test-e.R': lines('x <- 1', 'y <- )'),
      }),
    );
    expect(result.errors).toEqual(
      ['a.R:3', 'b.R:4', 'c.R:3', 'd.R:2', 'e.R:2'].map((place) => `tests/testit/test-${place}`),
    );
    expect(result.counts).toEqual([1, 5, 0]);
    expect(result.problems[0].message).toMatch(/"pass"[^]*"merit"/);
  },
);

test('a failing group does not stop the next, and a guarded one is named with its flag', async () => {
  const result = await cli(
    bare({
      'tests/all.R': lines(
        'library(testit)',
        'test_pkg("grades", "one")',
        'test_pkg("grades", "two")',
        'if (nzchar(Sys.getenv("DB"))) test_pkg("grades", "db")',
      ),
      'tests/one/test-a.R': 'assert("fails", (FALSE))\n',
      'tests/two/test-a.R': GOOD,
      'tests/db/test-a.R': GOOD,
    }),
  );
  expect([result.counts, result.run.outputs['groups-run']]).toEqual([[1, 1, 0], '["one","two"]']);
  expect(result.stdout).toMatch(/db was skipped: .*Set DB/);
});

test.skipIf(isOld)('a helper that fails is on its line', async () => {
  expect(
    (await cli(withTestit({ 'tests/testit/helper.R': lines('', 'stop("no")'), [A]: GOOD }))).errors,
  ).toEqual(['tests/testit/helper.R:2']);
});

test.skipIf(isOld)(
  'every changed block of a snapshot fails until the patch is applied',
  async () => {
    const pair = (code: string, output: string) =>
      lines('```r', code, '```', '', '```', output, '```', '');
    const dir = repository(
      withTestit({
        'tests/testit/test-a.md': `# High\n\n${pair('grade(80)', 'x')}${pair('1', '[1] 1')}# Low\n\n${pair('grade(1)', 'y')}`,
      }),
    );
    const [first, second] = [await cli(dir), await cli(dir)];
    expect(
      first.problems.map(({ line, title, message }) => [line, title, message.split('\n').slice(1)]),
    ).toEqual([
      [3, 'High', ['-x', '+[1] "pass"']],
      [21, 'Low', ['-y', '+[1] "fail"']],
    ]);
    expect(second.problems).toEqual(first.problems);
    git(dir, 'apply', join(first.reportDir, 'snapshots.patch'));
    expect((await cli(dir)).counts).toEqual([3, 0, 0]);
  },
);
