import { expect, test } from 'vitest';
import { Api, rateLimitMs } from '../../../../src/publish/github/api.js';
import { sendAnnotations } from '../../../../src/publish/github/checks.js';
import { postSection } from '../../../../src/publish/github/comments.js';
import { readSections } from '../../../../src/report/comment.js';
import { Server, TOKEN } from '../../../support/server.js';

async function connect(budgetMs = 60_000) {
  const github = await Server.start();
  github.pulls.push({ number: 3, labels: [] });
  const api = new Api(
    TOKEN,
    { owner: 'lab', repo: 'grades' },
    budgetMs,
    new AbortController().signal,
    `${github.url}/api/v3`,
  );
  // The waits between jobs' writes are for a real network. `comments.test.ts` has them in full.
  const hurried = Object.assign(Object.create(api) as Api, {
    pause: (ms: number) => api.pause(ms / 20),
  });
  const post = (name: string, create = true) =>
    postSection(hurried, {
      pull: 3,
      workflow: 'R',
      creates: create ? 'always' : 'never',
      expectsOthers: true,
      bodyWithin: () => name,
      label: Promise.resolve({
        name,
        commit: 'abc',
        order: [1],
        status: 'passed',
        headline: 'Fine',
        url: '',
      }),
    });
  const sections = () =>
    github.comments.map(({ body }) => readSections(body).map(({ name }) => name));
  return { github, api, post, sections };
}

const problems = Array.from({ length: 120 }, (_, index) => ({
  level: 'error' as const,
  file: 'a.R',
  line: index + 1,
  title: 't',
  message: '日'.repeat(index ? 1 : 60_000),
}));

test('both kinds of rate limit are told from a missing permission', () => {
  const refusal = (headers: object, message = '') => ({
    status: 403,
    message,
    response: { headers },
  });
  expect(rateLimitMs(refusal({ 'retry-after': '7' }), 0)).toBe(7000);
  expect(
    rateLimitMs(refusal({ 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '20' }), 5000),
  ).toBe(16_000);
  expect(rateLimitMs(refusal({}, 'You have exceeded a secondary rate limit'), 0)).toBe(60_000);
  expect(
    rateLimitMs(
      refusal({ 'x-ratelimit-remaining': '900' }, 'Resource not accessible by integration'),
      0,
    ),
  ).toBeUndefined();
});

test.each([
  { request: /^POST .*comments/, status: 502, stored: true },
  { request: /^POST .*comments/, status: 502 },
  { request: /^POST .*comments/, stored: true },
  { request: /^GET/, status: 429, headers: { 'retry-after': '0' } },
])('a fault leaves one comment (%#)', async (fault) => {
  const { github, post, sections } = await connect();
  github.faults.push({ ...fault });
  await post('a');
  expect(sections()).toEqual([['a']]);
});

test('retries are bounded, and a wait beyond the budget is not begun', async () => {
  const { github, post } = await connect();
  const tries = () => github.requests.filter((request) => request.endsWith('/comments'));
  github.faults.push({ request: /comments/, status: 403, headers: { 'retry-after': '3600' } });
  await expect(post('a')).rejects.toMatchObject({ status: 403 });
  expect(tries()).toHaveLength(1);
  github.faults.push({ request: /comments/, status: 500, times: 100 });
  await expect(post('a')).rejects.toMatchObject({ status: 500 });
  expect(tries()).toHaveLength(5);
});

test('a server that never answers is given up on', async () => {
  const { github, post } = await connect(300);
  github.beforeAnswer = () => new Promise(() => undefined);
  await expect(post('a')).rejects.toThrow();
});

test('jobs that create and edit at the same moment end with one whole comment', async () => {
  const { post, sections } = await connect();
  await Promise.all(['a', 'b', 'c'].map((name) => post(name)));
  await Promise.all(['d', 'e', 'f'].map((name) => post(name)));
  expect(sections()).toEqual([['a', 'b', 'c', 'd', 'e', 'f']]);
});

test("the comment is found on a later page, and a person's copy is left alone", async () => {
  const { github, post, sections } = await connect();
  await post('a');
  const own = github.comments.pop()!;
  for (let count = 0; count < 150; count++) github.comment(own.body, { login: 'guest', id: 7 });
  github.comments.push(own);
  await post('b');
  expect(sections()).toEqual([...Array(150).fill(['a']), ['a', 'b']]);
});

test('without `create`, a comment is updated but not made', async () => {
  const { post, sections } = await connect();
  await post('a', false);
  expect(sections()).toEqual([]);
  await post('a');
  await post('b', false);
  expect(sections()).toEqual([['a', 'b']]);
});

test.each([true, false])(
  'each annotation arrives once after a 502 (stored: %s)',
  async (stored) => {
    const { github, api } = await connect();
    github.faults.push({ request: /^PATCH/, status: 502, stored });
    const check = { head: 'abc', name: 'job', owner: 'R', title: 'title' };
    expect(await sendAnnotations(api, check, problems)).toBe(0);
    expect(
      github.checks.flatMap(({ annotations }) => annotations.map(({ start_line: line }) => line)),
    ).toEqual(problems.map(({ line }) => line));
  },
);

test('the server refuses what GitHub refuses', async () => {
  const { api, github } = await connect();
  const good = { path: 'a', start_line: 1, end_line: 2, annotation_level: 'failure', message: 'm' };
  const create = (...annotations: object[]) =>
    api.request('POST', '/check-runs', {
      name: 'n',
      head_sha: 'a',
      output: { title: 't', summary: 's', annotations },
    });
  await create(good);
  for (const bad of [
    { annotation_level: 'error' },
    { title: 'x'.repeat(256) },
    { start_column: 1 },
    { start_line: 0 },
    { message: '日'.repeat(22_000) },
  ]) {
    await expect(create({ ...good, ...bad })).rejects.toMatchObject({ status: 422 });
  }
  await expect(create(...Array(51).fill(good))).rejects.toMatchObject({ status: 422 });
  await expect(
    api.request('POST', '/issues/3/comments', { body: 'x'.repeat(65_537) }),
  ).rejects.toMatchObject({ status: 422 });
  // The API's description knows the levels and the 50, but none of the other limits.
  expect(github.invalid.splice(0)).toHaveLength(2);
});
