// The file, the line and the group of a failure in a script's log.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findResults } from '../../../src/read/find.js';
import { readLogs } from '../../../src/read/logs.js';
import { Sources } from '../../../src/read/source-finder.js';
import { directory, type Files, inside, lines } from '../../support/files.js';
import { BROKEN, PASS, withTestit, withTestthat } from '../../support/packages.js';

async function read(checkout: Files, kept: Files, entry = '.') {
  const out = directory(kept);
  const found = findResults([join(out, entry)], out, out);
  const { side } = await readLogs(found, { sources: new Sources(directory(checkout)) });
  const failures = side.tests.flatMap(({ group, problems }) =>
    problems.map(({ file, line }) => `${group} ${file}:${line}`),
  );
  return {
    failures,
    groups: side.groups.map(({ name, unlistedPasses }) => [name, unlistedPasses]),
  };
}

const TESTTHAT_LOG = lines(
  "── Failure ('test-a.R:5:3'): is broken ──",
  'Not equal.',
  '[ FAIL 1 | WARN 0 | SKIP 0 | PASS 1 ]',
  'Execution halted',
);
const check = (title: string) => ({
  '00check.log': lines(
    `* checking ${title} ... ERROR`,
    '  Running ‘testthat.R’',
    'Status: 1 ERROR',
  ),
  'tests/testthat.Rout.fail': TESTTHAT_LOG,
});

test.each(['longtests', 'inst/slow'])(
  'a check with --test-dir=%s is of that directory',
  async (dir) => {
    const suite = { 'testthat.R': 'test_check("grades")\n', 'testthat/test-a.R': PASS + BROKEN };
    const checkout = withTestthat({ ...inside('tests', suite), ...inside(dir, suite) });
    const long = inside('long/grades.Rcheck', check(`tests in ‘${dir}’`));
    const failure = `testthat ${dir}/testthat/test-a.R:5`;
    for (const entry of ['.', 'long/grades.Rcheck/tests/testthat.Rout.fail']) {
      expect((await read(checkout, long, entry)).failures).toEqual([failure]);
    }
    expect(
      await read(checkout, { ...long, ...inside('usual/grades.Rcheck', check('tests')) }),
    ).toEqual({
      failures: [`${dir}/${failure}`, 'testthat tests/testthat/test-a.R:5'],
      groups: [
        [`${dir}/testthat`, 1],
        ['testthat', 1],
      ],
    });
  },
);

test.each(['testit', 'core'])(
  "a failure in testit's shared helper is of the group %s",
  async (dir) => {
    const call = dir === 'core' ? 'test_pkg("grades", "core")' : 'test_pkg("grades")';
    const checkout = withTestit({
      'tests/test-all.R': call,
      'tests/helper.R': lines('', 'stop("no")'),
    });
    const log = lines(`> ${call}`, 'Error: -- Error --', '   no at helper.R#2', 'Execution halted');
    expect((await read(checkout, { 'test-all.Rout.fail': log })).failures).toEqual([
      `${dir} tests/helper.R:2`,
    ]);
  },
);

test('files whose lines end in a bare carriage return have their lines', async () => {
  const checkout = withTestthat({
    'tests/testthat/test-a.R': (PASS + BROKEN).replaceAll('\n', '\r'),
    'tests/plain.R': 'x <- 1\rstop("no")\r',
  });
  const kept = {
    'testthat.Rout.fail': TESTTHAT_LOG,
    'plain.Rout.fail': lines('> x <- 1', '> stop("no")', 'Error: no', 'Execution halted'),
  };
  expect((await read(checkout, kept)).failures).toEqual([
    'scripts tests/plain.R:2',
    'testthat tests/testthat/test-a.R:5',
  ]);
});
