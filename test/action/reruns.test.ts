// What one run leaves on a pull request for the next to find.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { directory, lines } from '../support/files.js';
import { requestFaults } from '../support/openapi.js';
import { bare } from '../support/packages.js';
import { pullRequest } from '../support/step.js';

const TWELVE = {
  'tests/tiny.R': 'tinytest::run_test_dir("tiny")\n',
  'tests/tiny/test-a.R': 'expect_true(nzchar(Sys.getenv("MENDED")))\n'.repeat(12),
};
const inputs = { coverage: 'false' };

test("a green re-run supersedes the last attempt's check, and no other workflow's", async () => {
  const { step, github } = await pullRequest(TWELVE);
  const green = (env: object) => step({ inputs, env: { MENDED: 'yes', ...env } });
  await step({ inputs });
  await green({ GITHUB_WORKFLOW: 'Another' });
  expect(github.checks.map(({ annotations }) => annotations.length)).toEqual([2]);
  await green({ GITHUB_RUN_ATTEMPT: '2' });
  await green({ GITHUB_RUN_ATTEMPT: '3' });
  expect(github.checks.map(({ annotations }) => annotations.length)).toEqual([2, 0]);
  expect(github.checks[1].name).toBe(github.checks[0].name);
});

test('a workflow_run adds only the annotations that the first workflow could not show', async () => {
  const { step, github } = await pullRequest(TWELVE);
  github.writable = false;
  const first = await step({ inputs, fork: true });
  github.writable = true;
  await step({ event: 'workflow_run', fork: true, inputs: { results: first.reportDir } });
  expect(github.checks[0].annotations.map(({ start_line: line }) => line)).toEqual([11, 12]);
});

test("a comment that was keyed on a run's name becomes the workflow's one comment", async () => {
  const { step, github, head } = await pullRequest({ 'tests/a.R': '1\n' });
  const { reportDir } = await step({ inputs: { ...inputs, comment: 'false' } });
  const publish = (id: number, name: string, workflow: string, path: string) => {
    github.runs.set(id, path);
    const source = {
      head_sha: head,
      head_branch: 'topic',
      head_repository: { full_name: 'lab/grades' },
    };
    const payload = {
      workflow: { name: workflow },
      workflow_run: { id, name, path, event: 'pull_request', ...source },
    };
    return step({ event: 'workflow_run', inputs: { results: reportDir }, payload });
  };
  await publish(1, 'First push', 'First push', 'r.yml');
  await publish(2, 'Other', 'Other', 'other.yml');
  await publish(3, 'Second push', 'R', 'r.yml');
  await publish(4, 'Third push', 'R', 'r.yml');
  expect(github.comments.map(({ id }) => id)).toEqual([1, 2]);
});

test.each([
  [['* checking Rd files ... NOTE', 'Lost braces', 'Status: 1 NOTE'], 'failure'],
  [['* checking Rd files ... OK', 'Status: OK'], 'success'],
])('fail-on: notes (%#)', async (log, conclusion) => {
  const { step } = await pullRequest(bare({}));
  const results = join(directory({ 'grades.Rcheck/00check.log': lines(...log) }), 'grades.Rcheck');
  const strict = await step({ inputs: { results, 'fail-on': 'notes, unchecked' } });
  expect(strict.outputs.conclusion).toBe(conclusion);
  expect((await step({ inputs: { results } })).outputs.conclusion).toBe('success');
});

test("the server's check against the API's description can tell a bad request", () => {
  const url = (path: string) => new URL(`http://127.0.0.1/api/v3/repos/a/b${path}`);
  expect(requestFaults('POST', url('/issues/1/comments'), { body: 'text' })).toEqual([]);
  expect(requestFaults('POST', url('/issues/1/comments'), {})).toHaveLength(1);
  expect(requestFaults('GET', url('/pulls?state=merged'), {})).toHaveLength(1);
  expect(requestFaults('PUT', url('/check-runs/1'), {})).toHaveLength(1);
});
