import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { commit, directory, git, inside, lines, repository, write } from '../support/files.js';
import { bare, block, withTestthat } from '../support/packages.js';
import { pullRequest } from '../support/step.js';
import { lacksLinks, lacksShell } from '../support/systems.js';

const script = (code: string) => `stopifnot(${code})\n`;
const BASE = bare({
  'tests/a.R': script('grades::grade(80) == "pass"'),
  'tests/b.R': script('grades::grade(10) == "fail"'),
});
const LOSS = { 'tests/b.R': null };
const COMPARE = ['--base', 'main', '--coverage', 'false', '--fail-on', 'lost-tests'];
const inputs = { coverage: 'false' };

function changed(base = BASE, change: typeof BASE = LOSS) {
  const dir = repository(base);
  git(dir, 'switch', '--quiet', '--create', 'topic');
  commit(dir, change);
  return dir;
}

describe("a pull request's verdict is on its own code", () => {
  const PROJECT = { 'tests/a.R': script('TRUE'), 'tests/b.R': script('TRUE') };

  test.each(['pull_request_target', 'workflow_run'])('under %s', async (event) => {
    const pull = await pullRequest(PROJECT);
    const refused = await pull.step({ event, inputs, at: pull.main });
    expect(refused.status).toBe(1);
    expect(refused.comment).toMatch(/No verdict[^]*Give actions\/checkout `ref: /);
    for (const at of [pull.head, pull.merge]) {
      const step = await pull.step({ event, inputs, at });
      expect(step.comment).toContain('✅ 2 tests passed');
    }
  });

  test('a workflow_run of a push runs on whatever is checked out', async () => {
    const pull = await pullRequest(PROJECT);
    const workflow_run = {
      event: 'push',
      head_sha: pull.head,
      head_repository: { full_name: 'lab/grades' },
    };
    const step = await pull.step({
      event: 'workflow_run',
      inputs,
      at: pull.main,
      payload: { workflow_run },
    });
    expect(step.outputs.conclusion).toBe('success');
  });

  test('a commit that an earlier step made on top is still its code', async () => {
    const pull = await pullRequest(PROJECT);
    const prepare = (workspace: string) => commit(workspace, { 'R/made.R': 'made <- 1\n' });
    const step = await pull.step({ inputs, prepare, at: pull.head });
    expect(step.outputs.conclusion).toBe('success');
    expect(step.run.commits).toMatchObject({ head: pull.head, base: pull.start });
  });
});

test("a sparse checkout gets the base's package in a few fetches, and nothing beside it", async () => {
  const numbered = (dir: string, text: string) =>
    Object.fromEntries(
      Array.from({ length: 20 }, (_, n) => [`${dir}/f${n}.R`, `# ${text} ${n}\n`]),
    );
  const origin = changed(
    { ...inside('pkg', BASE), ...numbered('pkg/R', 'old'), ...numbered('other', 'other') },
    { ...inside('pkg', LOSS), ...numbered('pkg/R', 'new') },
  );
  git(origin, 'config', 'uploadpack.allowFilter', 'true');
  git(origin, 'config', 'uploadpack.allowAnySHA1InWant', 'true');
  const dir = directory();
  git(
    dir,
    'clone',
    '--quiet',
    '--depth=1',
    '--filter=blob:none',
    '--sparse',
    `file://${origin}`,
    '.',
  );
  git(dir, 'sparse-checkout', 'set', 'pkg');
  const env = {
    GIT_TRACE: join(directory(), 'trace'),
    GIT_TRACE_PACKET: join(directory(), 'packets'),
  };

  const { run } = await cli(dir, ['pkg', ...COMPARE], { env });
  expect(run.outputs['lost-tests']).toBe('1');
  expect(readFileSync(env.GIT_TRACE, 'utf8').match(/built-in: git fetch /g)!.length).toBeLessThan(
    5,
  );
  const asked = readFileSync(env.GIT_TRACE_PACKET, 'utf8');
  expect(asked).toContain(git(origin, 'rev-parse', 'main:pkg/R/f0.R'));
  expect(asked).not.toContain(git(origin, 'rev-parse', 'main:other/f0.R'));
});

test('the base has its own commit of a submodule, so a bump that breaks a test is new', async () => {
  const fixtures = repository({ 'score.txt': '80\n' });
  const dir = repository(bare({ 'tests/a.R': script('readLines("fixtures/score.txt") == "80"') }));
  git(dir, '-c', 'protocol.file.allow=always', 'submodule', 'add', fixtures, 'tests/fixtures');
  commit(dir, {});
  git(dir, 'switch', '--quiet', '--create', 'topic');
  commit(join(dir, 'tests', 'fixtures'), { 'score.txt': '10\n' });
  commit(dir, {});
  const { run } = await cli(dir, COMPARE);
  expect(run.base?.tests.map(({ status }) => status)).toEqual(['passed']);
  expect(run.outputs['new-failures']).toBe('1');
});

test('a measurement is not shared with a checkout that lacks part of the package', async () => {
  const dir = changed({ ...BASE, 'inst/extra/a.txt': 'a\n' });
  const flags = ['--base', 'main', '--cache-dir', directory()];
  await cli(dir, flags);
  git(dir, 'sparse-checkout', 'set', 'R', 'tests');
  const { file } = await cli(dir, flags);
  expect(file('logs/base/scripts.covr.log')).not.toBe('');
});

test.skipIf(lacksLinks)('a link to code that is not checked out is named', async () => {
  const dir = directory(inside('pkg', BASE));
  symlinkSync('../../shared/more.R', join(dir, 'pkg', 'R', 'more.R'));
  const { run } = await cli(dir, ['pkg']);
  expect(run.errors).toEqual([expect.stringContaining('which the checkout does not have')]);
});

test('unrelated histories have no base', async () => {
  const dir = repository(BASE);
  git(dir, 'remote', 'add', 'origin', dir);
  git(dir, 'checkout', '--quiet', '--orphan', 'topic');
  commit(dir, LOSS);
  const { run } = await cli(dir, COMPARE);
  expect(run.outputs['lost-tests']).toBe('');
  expect(run.notes.join()).toContain('no history in common');
});

test('the patch of a CRLF checkout applies where git keeps LF', async () => {
  const snapshot = 'tests/testthat/_snaps/a.md';
  const origin = repository(
    withTestthat({
      'tests/testthat/test-a.R': block('prints', 'expect_snapshot(grade(80))'),
      [snapshot]: lines(
        '# prints',
        '',
        '    Code',
        '      grade(80)',
        '    Output',
        '      [1] "old"',
        '',
      ),
    }),
  );
  const dir = directory();
  git(dir, 'clone', '--quiet', '--config', 'core.autocrlf=true', origin, '.');
  const { reportDir } = await cli(dir);
  git(origin, 'apply', join(reportDir, 'snapshots.patch'));
  expect(readFileSync(join(origin, snapshot), 'utf8')).toContain('[1] "pass"\n');
});

describe.skipIf(lacksShell)('with programs that stand in', () => {
  function program(name: string, ...code: string[]) {
    const dir = directory({ [name]: lines('#!/bin/sh', ...code) });
    chmodSync(join(dir, name), 0o755);
    return dir;
  }
  const whereIs = (name: string) => execFileSync('which', [name], { encoding: 'utf8' }).trim();

  test('LFS content is taken where the checkout has it, and downloaded only if it differs', async () => {
    const reads = script(
      'startsWith(readLines("same.bin"), "content"), startsWith(readLines("edited.bin"), "content")',
    );
    const pointers = {
      'tests/same.bin': 'pointer 1\n',
      'tests/edited.bin': 'pointer 2\n',
      'data-raw/left.bin': 'pointer 3\n',
    };
    const dir = changed(
      { ...BASE, ...pointers, 'tests/c.R': reads, '.gitattributes': '*.bin filter=lfs\n' },
      { 'tests/edited.bin': 'pointer 4\n' },
    );
    const log = join(directory(), 'downloads');
    const bin = program(
      'smudge',
      '[ -n "$GIT_LFS_SKIP_SMUDGE" ] && exec cat',
      `tee -a ${log} | sed s/pointer/content/`,
    );
    git(dir, 'config', 'filter.lfs.smudge', join(bin, 'smudge'));
    git(dir, 'config', 'filter.lfs.clean', 'sed s/content/pointer/');
    write(dir, { 'tests/same.bin': 'content 1\n', 'tests/edited.bin': 'content 4\n' });

    const { run } = await cli(dir, COMPARE);
    expect(run.base?.tests.map(({ status }) => status)).toEqual(['passed', 'passed', 'passed']);
    expect(readFileSync(log, 'utf8')).toBe('pointer 2\n');
  });

  test("a git that ignores -c safe.directory still reads another user's checkout", async () => {
    const bin = program(
      'git',
      'shift 2',
      `GIT_TEST_ASSUME_DIFFERENT_OWNER=1 exec ${whereIs('git')} "$@"`,
    );
    const env = { PATH: bin + delimiter + process.env.PATH, HOME: directory() };
    expect((await cli(changed(), COMPARE, { env })).run.outputs['lost-tests']).toBe('1');
  });

  test('without git it says what is lost, and the line that mends it', async () => {
    const bin = directory();
    const tools = [
      'R',
      'Rscript',
      'sh',
      'bash',
      'sed',
      'uname',
      'rm',
      'which',
      'grep',
      'cp',
      'mv',
      'mkdir',
      'chmod',
      'cat',
      'expr',
      'basename',
      'dirname',
    ];
    for (const name of tools) symlinkSync(whereIs(name), join(bin, name));
    const pull = await pullRequest(BASE);
    const step = await pull.step({ inputs, env: { PATH: bin } });
    expect(step.outputs.passed).toBe('2');
    expect(step.summary).toMatch(/no git on the PATH.*no base.*apt-get install -y git/);
  });
});

test('a sparse checkout that cannot fetch by itself has a base, though the change touches what it left out', async () => {
  const origin = changed({ ...BASE, 'docs/a.md': 'Old.\n' }, { ...LOSS, 'docs/a.md': 'New.\n' });
  git(origin, 'config', 'uploadpack.allowFilter', 'true');
  git(origin, 'config', 'uploadpack.allowAnySHA1InWant', 'true');
  const dir = directory();
  git(
    dir,
    'clone',
    '--quiet',
    '--depth=1',
    '--filter=blob:none',
    '--sparse',
    `file://${origin}`,
    '.',
  );
  git(dir, 'sparse-checkout', 'set', 'R', 'tests');
  // As without credentials, git's own fetches fail. Ours do not read this setting.
  git(dir, 'config', 'remote.origin.uploadpack', 'false');
  const { run } = await cli(dir, COMPARE);
  expect([run.outputs['lost-tests'], run.baseUnfaithful]).toEqual(['1', undefined]);
});
