// The README's workflow under act, a runner that we did not write. Its cache service is act's own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { counted, counter } from '../support/counting.js';
import { directory, lines, ROOT } from '../support/files.js';
import { FAIL, PASS, withTestthat } from '../support/packages.js';
import { TOKEN } from '../support/server.js';
import { pullRequest } from '../support/step.js';
import { basicVariables } from '../support/systems.js';
import { yamlBlocksOf } from '../support/workflows.js';

const A = 'tests/testthat/test-a.R';
const [README_WORKFLOW] = yamlBlocksOf('README.md');
const CHECKOUT = /actions\/checkout@\S+/.exec(README_WORKFLOW)?.[0];

/** A line of `act --json`. */
interface Entry {
  msg: string;
  command?: string;
  name?: string;
  arg?: string;
  content?: string;
}

/** r-lib's steps need a network, and set-up has done their work. */
function readmeWorkflow() {
  const workflow = parse(README_WORKFLOW);
  const job: { steps: { uses: string }[] } = workflow.jobs.test;
  job.steps = job.steps.filter(({ uses }) => !uses.startsWith('r-lib/actions/setup-'));
  return stringify(workflow);
}

/** actions/checkout would have to be downloaded. This leaves what it leaves: one commit. */
function checkoutAction(origin: string) {
  const run = lines(
    'git init --quiet',
    `git remote add origin "file://${origin}"`,
    'git fetch --quiet --depth 1 origin "$GITHUB_SHA"',
    'git checkout --quiet "$GITHUB_SHA"',
  );
  const runs = { using: 'composite', steps: [{ shell: 'bash', run }] };
  return directory({ 'action.yml': stringify({ name: 'checkout', runs }) });
}

/** The action as a runner gets it: without node_modules. */
function publishedAction() {
  const dir = directory();
  for (const name of ['action.yml', 'package.json', 'dist']) {
    cpSync(join(ROOT, name), join(dir, name), { recursive: true });
  }
  return dir;
}

/** Its runs share one cache. It uses no Docker and no network. */
function runner(origin: string) {
  const home = directory();
  const flags = [
    ['--json', '--action-offline-mode'],
    ['--platform', 'ubuntu-latest=-self-hosted'],
    ['--container-daemon-socket', '-'],
    ['--local-repository', `OWNER/r-test-action@v1=${publishedAction()}`],
    ['--local-repository', `${CHECKOUT}=${checkoutAction(origin)}`, '--no-skip-checkout'],
    ['--secret', `GITHUB_TOKEN=${TOKEN}`],
    ['--cache-server-addr', '127.0.0.1'],
    // act gives a step the runtime token, which the cache needs, only if this server is on.
    ['--artifact-server-path', directory()],
    ['--artifact-server-addr', '127.0.0.1', '--artifact-server-port', '0'],
  ].flat();
  const env = { ...basicVariables(), HOME: home, ACT_DISABLE_VERSION_CHECK: '1' };

  return async function act(event: string, payload: object, cwd: string, variables: object) {
    const eventFile = join(directory({ event: JSON.stringify(payload) }), 'event');
    const given = Object.entries(variables).flatMap(([name, value]) => [
      '--env',
      `${name}=${value}`,
    ]);
    const args = [event, '--eventpath', eventFile, ...flags, ...given];
    const child = spawn('act', args, { cwd, env: { ...env, TMPDIR: directory() } });
    const [stdout, stderr] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, 'close'),
    ]);
    const jsonLines = stdout.split('\n').filter((line) => line.startsWith('{'));
    const entries = jsonLines.map((line): Entry => JSON.parse(line));
    const outputs = entries.filter(({ command }) => command === 'set-output');
    const log = entries.map(({ msg }) => msg).join('\n') + stderr;
    return {
      status: child.exitCode,
      log,
      outputs: Object.fromEntries(outputs.map(({ name, arg }) => [name, arg])),
      summary: entries.find(({ command }) => command === 'summary')?.content,
    };
  };
}

test("the README's workflow tests a push, and then a pull request that finds the cached base", async () => {
  const pull = await pullRequest(
    withTestthat({
      '.github/workflows/tests.yml': readmeWorkflow(),
      [A]: PASS + FAIL + counted('suite'),
    }),
    { [A]: PASS + counted('suite') },
  );
  const runs = counter();
  const act = runner(pull.origin);
  function run(event: string, at: string, GITHUB_REF: string) {
    const variables = { ...pull.github.variables(), ...runs.env, GITHUB_REF, SHA_REF: at };
    const { payload, workspace } = pull.jobFor(event, at);
    return act(event, payload, workspace, variables);
  }

  const pushed = await run('push', pull.main, 'refs/heads/main');
  expect(pushed.status, pushed.log).toBe(0);
  expect(pushed.outputs).toMatchObject({ conclusion: 'success', passed: '3', coverage: '80.00' });
  expect([runs.times('suite'), pull.github.comments]).toEqual([1, []]);

  const proposed = await run('pull_request', pull.merge, 'refs/pull/3/merge');
  expect(proposed.status, proposed.log).toBe(0);
  expect(proposed.outputs).toMatchObject({
    'base-coverage': '80.00',
    coverage: '60.00',
    'lost-lines': '1',
    'lost-tests': '1',
  });
  expect(proposed.log).toContain('in the cache');
  expect(runs.times('suite')).toBe(2);
  expect(proposed.log).toMatch(/::warning .*file=R\/grade\.R,line=6/);
  expect(proposed.summary).toContain('low scores fail');
  expect(pull.github.comments.map(({ body }) => body)).toEqual([
    expect.stringContaining('low scores fail'),
  ]);
});
