import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { ROOT } from '../support/files.js';
import { workflows, yamlBlocksOf } from '../support/workflows.js';

function actionlint(input: string) {
  // It would use these two only on machines that happen to have them.
  const args = ['-shellcheck=', '-pyflakes=', '-no-color', '-'];
  const { status, stdout, stderr } = spawnSync('actionlint', args, {
    cwd: ROOT,
    input,
    encoding: 'utf8',
  });
  return { status, said: stdout + stderr };
}

test.each(workflows)('actionlint accepts %s (%#)', (_, text) => {
  expect(actionlint(text)).toEqual({ status: 0, said: '' });
});

test('actionlint can tell a bad workflow', () => {
  const [workflow] = yamlBlocksOf('README.md');
  expect(actionlint(workflow.replace('checks: write', 'cheques: write'))).toEqual({
    status: 1,
    said: expect.stringContaining('unknown permission scope "cheques"'),
  });
});
