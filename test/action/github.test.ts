import { once } from 'node:events';
import { createServer } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { lines } from '../support/files.js';
import {
  block,
  BROKEN,
  FAIL,
  PASS,
  project,
  testDir,
  TOO_HIGH,
  withTestthat,
} from '../support/packages.js';
import { TOKEN } from '../support/server.js';
import { pullRequest } from '../support/step.js';

const A = 'tests/testthat/test-a.R';
const inputs = { coverage: 'false' };
const MANY = project({
  [A]: Array.from({ length: 13 }, (_, index) => `test_that("case ${index}", { fail() })\n`).join(
    '',
  ),
});
const places = (from: number, to: number) =>
  Array.from({ length: to - from + 1 }, (_, index) => `${A}:${from + index}`);

test('ten annotations go to the runner and the rest to the head, or with a read-only token to the summary', async () => {
  const pull = await pullRequest(MANY);
  const step = await pull.step({ inputs });
  expect([step.status, step.annotated('error')]).toEqual([1, places(1, 10)]);
  expect(
    pull.github.checks.map(({ head, annotations }) => [
      head,
      annotations.map(({ path, start_line: line }) => `${path}:${line}`),
    ]),
  ).toEqual([[pull.head, places(11, 13)]]);
  expect(step.comment).toContain(`/lab/grades/blob/${pull.head}/${A}#L1)`);
  expect(step.commands.filter(({ name }) => /group/.test(name)).map(({ name }) => name)).toEqual([
    'group',
    'endgroup',
  ]);

  pull.github.writable = false;
  const fork = await pull.step({ inputs: { ...inputs, name: 'other' }, fork: true });
  expect(
    fork.commands.filter(({ name }) => name === 'warning').map(({ message }) => message),
  ).toEqual([expect.stringMatching(/pull-requests: write.*checks: write/)]);
  expect(fork.summary).toContain('case 12');
});

test('GitHub being down does not change the verdict', async () => {
  const pull = await pullRequest(project({ [A]: PASS }));
  pull.github.faults.push({ request: /comments/, status: 503, times: 99 });
  const step = await pull.step({ inputs });
  expect([step.status, step.annotated('error'), step.annotated('warning')]).toEqual([0, [], [':']]);
});

test('`comment: problems` stays silent until there is one, and then keeps up', async () => {
  const pull = await pullRequest(
    project({ [A]: block('depends', 'expect_equal(Sys.getenv("OK"), "1")') }),
  );
  const commentWith = async (OK: string) =>
    (await pull.step({ inputs: { ...inputs, comment: 'problems' }, env: { OK } })).comment;
  expect(await commentWith('1')).toBe('');
  expect(await commentWith('0')).toContain('1 test failed');
  expect(await commentWith('1')).toContain('1 test passed');
});

test('a slow group is skipped on a pull request until it has the label, and runs in a merge queue', async () => {
  const runner = lines(testDir('fast'), `if (Sys.getenv("NOT_CRAN") == "true") ${testDir('slow')}`);
  const pull = await pullRequest({
    'tests/run.R': runner,
    'tests/fast/test-a.R': block('a', 'succeed()'),
    'tests/slow/test-a.R': block('b', 'succeed()'),
  });
  const first = await pull.step({ inputs });
  expect([first.outputs['groups-skipped'], first.comment]).toEqual([
    '["slow"]',
    expect.stringContaining('`run-slow-tests`'),
  ]);
  expect(
    (
      await pull.step({
        inputs,
        event: 'merge_group',
        payload: { merge_group: { base_sha: pull.main } },
      })
    ).outputs.passed,
  ).toBe('2');
  pull.github.pulls[0].labels.push({ name: 'Run-Slow-Tests' });
  expect((await pull.step({ inputs })).outputs.passed).toBe('2');
});

test('secrets reach neither GitHub nor the report, and output is no command', async () => {
  const pull = await pullRequest(
    project({
      [A]: block(
        'leaks',
        'cat("::error::forged\\n", "##[warning]forged\\n", Sys.getenv("API_KEY"))',
        'fail(paste(Sys.getenv("API_KEY"), toString(grep("^(INPUT|GITHUB_OUT|ACTIONS)", names(Sys.getenv())))))',
      ),
    }),
  );
  const step = await pull.step({
    inputs,
    env: { API_KEY: 's3cr3t-value', ACTIONS_RUNTIME_TOKEN: 'runtime-token' },
  });
  expect(step.problems[0].message).toBe('***');
  expect([step.annotated('error'), step.annotated('warning')]).toEqual([[`${A}:3`], []]);
  const everything = [
    step.stdout,
    step.comment,
    step.summary,
    ...['report.json', 'junit.xml', 'logs/testthat.log'].map(step.file),
  ].join();
  expect(everything).not.toMatch(new RegExp(`s3cr3t|${TOKEN}`));
});

test.each(['pull_request_target', 'workflow_run'])(
  "a fork's tests are not run under %s",
  async (event) => {
    const step = await (await pullRequest(project({ [A]: PASS }))).step({ event, fork: true });
    expect([step.status, step.outputs.passed, step.commands[0].message]).toEqual([
      1,
      '0',
      expect.stringContaining(event),
    ]);
  },
);

test('a refused input is one error, and still sets the outputs', async () => {
  const step = await (await pullRequest({ README: '' })).step({ inputs: { parallel: 'often' } });
  expect([step.status, step.outputs.conclusion, step.commands.map(({ name }) => name)]).toEqual([
    1,
    'failure',
    ['error'],
  ]);
});

test('shards, published by a workflow_run without R, equal one run', async () => {
  const oneLine = { 'R/either.R': 'either <- function(x) {\n  if (x) 1 else 2\n}\n' };
  const pull = await pullRequest(
    withTestthat({
      ...oneLine,
      [A]: PASS + block('yes', 'expect_equal(either(TRUE), 1)'),
      'tests/testthat/test-b.R': FAIL + TOO_HIGH + block('no', 'expect_equal(either(FALSE), 2)'),
      'tests/plain.R': '1\n',
    }),
    { 'tests/testthat/test-b.R': BROKEN + FAIL + block('no', 'expect_equal(either(FALSE), 2)') },
  );
  const quiet = { comment: 'false' };
  const whole = await pull.step({ inputs: quiet });
  const shards = [];
  for (const shard of ['1/3', '2/3', '3/3'])
    shards.push(await pull.step({ fork: true, inputs: { ...quiet, shard } }));
  const results = shards.map(({ reportDir }) => reportDir).join('\n');
  const publish = (payload?: object) =>
    pull.step({
      event: 'workflow_run',
      at: pull.main,
      inputs: { results },
      env: { PATH: '' },
      payload,
    });
  const merged = await publish();
  expect(merged.run.outputs).toEqual(whole.run.outputs);
  expect(merged.run.outputs).toMatchObject({
    passed: '5',
    failed: '1',
    'lost-lines': '1',
    'lost-tests': '1',
  });
  expect(merged.comment).toContain('101 is refused');
  // A shard has annotated the failure already, but the lost line is known only now.
  expect(pull.github.checks.map(({ head, annotations }) => [head, annotations.length])).toEqual([
    [pull.head, 1],
  ]);

  pull.github.comments = [];
  const other = await publish({
    workflow_run: {
      event: 'pull_request',
      head_sha: 'e'.repeat(40),
      head_branch: 'topic',
      head_repository: { full_name: 'lab/grades' },
    },
  });
  expect([other.status, other.comment, other.summary]).toEqual([
    1,
    '',
    expect.stringContaining('not on eeeeeee'),
  ]);
});

test('the API is reached through a proxy', async () => {
  const pull = await pullRequest(project({ [A]: PASS }));
  // The name does not resolve, so only the proxy can get a request to the server.
  const proxy = createServer()
    .on('connect', (_, client) => {
      const upstream = connect(Number(new URL(pull.github.url).port), '127.0.0.1', () =>
        client.write('HTTP/1.1 200 OK\r\n\r\n'),
      );
      client
        .on('error', () => undefined)
        .pipe(upstream)
        .on('error', () => undefined)
        .pipe(client);
    })
    .listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  onTestFinished(() => void proxy.close());
  const env = {
    GITHUB_API_URL: 'http://github.invalid/api/v3',
    http_proxy: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`,
  };
  expect((await pull.step({ inputs, env })).comment).toContain('1 test passed');
});
