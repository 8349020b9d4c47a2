import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startCacheService } from '../support/cache-service.js';
import { cli } from '../support/cli.js';
import { counted, counter } from '../support/counting.js';
import { commit, directory, git, lines, repository, write } from '../support/files.js';
import { block, FAIL, GRADE, PASS, project, withTestthat } from '../support/packages.js';
import { pullRequest } from '../support/step.js';

const A = 'tests/testthat/test-a.R';
const BASE = withTestthat({ [A]: PASS + FAIL + counted('suite') });
const SMALL_BASE = project({ [A]: PASS + FAIL + counted('suite') });
const LOSS = { [A]: PASS + counted('suite') };
const FIGURES = {
  'base-coverage': '80.00',
  coverage: '60.00',
  'lost-lines': '1',
  'lost-tests': '1',
};

test("a push to main saves the base, and a pull request's suite then runs once", async () => {
  const [service, pull] = await Promise.all([startCacheService(), pullRequest(BASE, LOSS)]);
  // The tests read the counter's variable, so another counter would make another key.
  const runs = counter();
  const env = { ...service.env, ...runs.env };
  const pushed = await pull.step({ event: 'push', at: pull.main, env });
  expect(pushed.outputs.coverage).toBe('80.00');
  expect(service.archives.size).toBe(1);
  expect(runs.times('suite')).toBe(1);

  const workspace = { GITHUB_WORKSPACE: join(directory(), 'with a space') };
  const step = await pull.step({ env: { ...env, ...workspace } });
  expect(step.outputs).toMatchObject(FIGURES);
  expect(runs.times('suite')).toBe(2);
});

test.each(['read-only', 'down', 'silent'] as const)(
  'a service that is %s costs no figure and no annotation',
  async (state) => {
    const [service, pull] = await Promise.all([startCacheService(), pullRequest(SMALL_BASE, LOSS)]);
    service.state = state;
    const step = await pull.step({ env: { ...service.env, ...counter().env } });
    expect(step.outputs).toMatchObject(FIGURES);
    expect(step.annotated('warning')).toEqual(['R/grade.R:6']);
    expect(service.archives.size).toBe(0);
  },
);

// Only GNU tar can be told where an archive may write.
test.runIf(process.platform === 'linux')('a restored archive cannot write elsewhere', async () => {
  const [service, pull] = await Promise.all([startCacheService(), pullRequest(SMALL_BASE, LOSS)]);
  const env = { ...service.env, ...counter().env };
  await pull.step({ env });
  const [[name, saved]] = service.archives;
  const dir = directory({ planted: 'text' });
  const compression = saved[0] === 0x1f ? '--gzip' : '--zstd';
  execFileSync('tar', [compression, '-cPf', join(dir, 'archive'), join(dir, 'planted')]);
  rmSync(join(dir, 'planted'));
  service.archives.set(name, readFileSync(join(dir, 'archive')));

  expect((await pull.step({ env })).outputs).toMatchObject(FIGURES);
  expect(existsSync(join(dir, 'planted'))).toBe(false);
});

test('a failure is old if the base has it today, though it was green when it was cached', async () => {
  const ages = block('is in date', 'expect_false(file.exists(Sys.getenv("LATER")))');
  const pull = await pullRequest(project({ [A]: PASS + ages }), { 'R/more.R': 'more <- 1\n' });
  const dir = directory();
  const options = {
    inputs: { 'cache-dir': dir, 'fail-on': 'new-failures' },
    env: { LATER: join(dir, 'later') },
  };
  await pull.step(options);
  write(dir, { later: '' });
  const step = await pull.step(options);
  expect(step.stdout).toContain('in the cache');
  expect(step.outputs).toMatchObject({ failed: '1', 'new-failures': '0', conclusion: 'success' });
  expect(step.run.base?.tests.map(({ status }) => status)).toEqual(['passed', 'failed']);
});

test("a second --base tests only the head, and the user's cache does not turn coverage on", async () => {
  const dir = repository(SMALL_BASE);
  git(dir, 'switch', '--quiet', '--create', 'topic');
  commit(dir, LOSS);
  const runs = counter();
  const env = { ...runs.env, XDG_CACHE_HOME: directory(), LOCALAPPDATA: directory() };
  await cli(dir, ['--base', 'main'], { env });
  expect((await cli(dir, ['--base', 'main'], { env })).run.outputs).toMatchObject(FIGURES);
  expect(runs.times('suite')).toBe(3);
  expect((await cli(dir, [], { env })).run.outputs.coverage).toBe('');
});

const ASKS = lines('in_covr <- function() {', '  Sys.getenv("R_COVR") == "true"', '}');

test.each([
  ['never asked', '', PASS, 1],
  ['asked by a test', '', block('asks', 'expect_type(grades:::in_covr(), "logical")'), 2],
  ['asked while installing', 'mode <- function() {\n  in_covr()\n}\nmeasured <- mode()\n', PASS, 2],
])(
  'a suite runs again only if the question about covr is reached: %s',
  async (_, code, tests, times) => {
    const runs = counter();
    const files = withTestthat({ 'R/grade.R': GRADE + ASKS + code, [A]: tests + counted('suite') });
    await cli(files, ['--coverage'], runs);
    expect(runs.times('suite')).toBe(times);
  },
);
