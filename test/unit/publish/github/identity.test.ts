import { expect, test } from 'vitest';
import { readConfig } from '../../../../src/input/config/config.js';
import type { CommentApi } from '../../../../src/publish/github/comments.js';
import { identityOf } from '../../../../src/publish/github/identity.js';

const CHECKS = ['linux / test', 'windows / test', 'linux / test'];
const api = {
  retrying: (operation: () => Promise<unknown>) => operation(),
  request(_: string, path: string) {
    const name = CHECKS.at(Number(path.replace('/check-runs/', '')));
    return name ? Promise.resolve({ name }) : Promise.reject(new Error('Not accessible'));
  },
} as CommentApi;

function identity(name: string, checkRun = '', env = {}) {
  const inputs: Record<string, string> = { name, 'check-run-id': checkRun };
  return identityOf(
    api,
    readConfig((input) => inputs[input], '/'),
    env,
  );
}

test('jobs differ in what their shown names leave out', async () => {
  const long = 'x'.repeat(200);
  const matrices = [
    { a: long, r: 1 },
    { a: long, r: 2 },
    { a: 'x', b: '' },
    { a: '', b: 'x' },
  ];
  const all = await Promise.all(matrices.map((own) => identity(`test ${JSON.stringify(own)}`)));
  expect(new Set(all.map(({ id }) => id)).size).toBe(4);
});

test("the check's name tells the callers of a reusable workflow apart, and holds in a re-run", async () => {
  const [linux, windows, again] = await Promise.all(
    ['0', '1', '2'].map((id) => identity('test', id)),
  );
  expect(windows.id).not.toBe(linux.id);
  expect(again.id).toBe(linux.id);
});

test("without the check's name, its id or else the runner gives the instance", async () => {
  const [first, second] = await Promise.all(['7', '8'].map((id) => identity('test', id)));
  expect([first.id, first.instance, second.instance]).toEqual([second.id, '7', '8']);
  const on = async (RUNNER_NAME: string) => (await identity('test', '', { RUNNER_NAME })).instance;
  expect(await on('one')).not.toBe(await on('two'));
});

test('two steps of one job differ', async () => {
  const of = async (GITHUB_ACTION: string) => (await identity('test', '0', { GITHUB_ACTION })).id;
  expect(await of('__self')).not.toBe(await of('__self_2'));
});
