// Steps that read results, in a repository.
import { expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { git, inside, lines, repository, write } from '../support/files.js';
import { BROKEN, FAIL, PASS, withTestthat } from '../support/packages.js';
import { pullRequest } from '../support/step.js';

test('the reports of two packages add up, and keep what each found', async () => {
  const file = 'tests/testthat/test-a.R';
  const dir = repository({
    ...inside('core', withTestthat({ [file]: PASS + FAIL })),
    ...inside('pkgs/app', withTestthat({ [file]: (PASS + FAIL + BROKEN).replaceAll('\n', '\r') })),
  });
  write(dir, { [`core/${file}`]: PASS });
  const run = (...flags: string[]) => cli(dir, ['--coverage', 'false', ...flags]);
  const core = await run(
    '--working-directory',
    'core',
    '--base',
    'main',
    '--fail-on',
    'lost-tests',
  );
  const app = await run('--working-directory', 'pkgs/app', '--accept-notes', 'price');
  expect(app.stdout).toContain('accept-notes has no effect here');

  const merged = await cli(dir, ['--results', `${app.reportDir},${core.reportDir}`]);
  expect(merged).toMatchObject({ counts: [3, 1, 0], errors: [`pkgs/app/${file}:8`] });
  expect(merged.run.outputs).toMatchObject({
    'lost-tests': '1',
    'groups-run': '["pkgs/app/testthat","core/testthat"]',
  });
  expect((await cli(dir, ['--results', merged.reportDir])).run.outputs).toEqual(merged.run.outputs);
});

test("a step that reads a check's log says that the pull request could not be fetched", async () => {
  const { step } = await pullRequest(withTestthat({}));
  const { comment } = await step({
    inputs: { results: 'check' },
    prepare(workspace) {
      git(workspace, 'remote', 'set-url', 'origin', `${workspace}/absent`);
      write(workspace, { 'check/00check.log': lines('* checking Rd files ... OK', 'Status: OK') });
    },
  });
  expect(comment).toContain('Line numbers are those of the merge commit');
});
