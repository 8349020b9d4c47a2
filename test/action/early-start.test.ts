// R starts early for a new test's crossed runs, and for the base's run after a failure.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { cli, runNode } from '../support/cli.js';
import { counter } from '../support/counting.js';
import { commit, directory, repository, ROOT, write } from '../support/files.js';
import { block, GRADE, project, projectWithoutRunner, withTestthat } from '../support/packages.js';
import { isRunning } from '../support/processes.js';
import { lacksSignals } from '../support/systems.js';

const GATES = 'dir(dirname(tempdir()), "^gate-")';
const NEW_TEST = block(
  'passes at 55',
  'age <- if (proc.time()[["elapsed"]] > 14) "waited " else "fresh "',
  'cat(age, file = Sys.getenv("RUNS"), append = TRUE)',
  'expect_equal(grade(55), "pass")',
);

/** The head's last test runs `code` once R has started for all three runs of the new test. */
function fixWith(layout: typeof project, ...code: string[]) {
  const holdsUp = block(
    'holds the head up',
    'skip_if_not(file.exists("test-b.R"))',
    `for (i in 1:600) if (length(${GATES}) < 3) Sys.sleep(0.1)`,
    `expect_length(${GATES}, 3)`,
    ...code,
  );
  const stricter = GRADE.replace('< 50', '< 60');
  const dir = repository(layout({ 'R/grade.R': stricter, 'tests/testthat/test-z.R': holdsUp }));
  commit(dir, { 'R/grade.R': GRADE, 'tests/testthat/test-b.R': NEW_TEST });
  return dir;
}

async function crossWith(...code: string[]) {
  const runs = counter();
  const flags = ['--base', 'HEAD~1', '--coverage=false', '--cross-test'];
  const { run, errors } = await cli(fixWith(projectWithoutRunner, ...code), flags, runs);
  const failingBefore = run.outputs['new-tests-failing-before'];
  return { failingBefore, errors, fresh: runs.times('fresh'), waited: runs.times('waited') };
}

describe.runIf(availableParallelism() > 1)('an R that has started early', () => {
  test('may wait for longer than the time limit of its run', async () => {
    const result = await crossWith('Sys.sleep(15)');
    expect(result).toEqual({ failingBefore: '1', errors: [], fresh: 1, waited: 3 });
  });

  test('runs no test if the head fails', async () => {
    const errors = ['tests/testthat/test-z.R:5'];
    expect(await crossWith('stop("no")')).toEqual({ errors, fresh: 1, waited: 0 });
  });

  test('is replaced if it is killed', async () => {
    const { failingBefore, errors, fresh, waited } = await crossWith(
      'Sys.sleep(0.5)',
      'is_other <- function(r) ps::ps_pid(r) != Sys.getpid() && any(grepl("declared.R", ps::ps_cmdline(r)))',
      'others <- Filter(function(r) isTRUE(try(is_other(r))), ps::ps_children(ps::ps_parent()))',
      'expect_length(lapply(others, ps::ps_kill), 3)',
    );
    expect([failingBefore, errors, fresh + waited]).toEqual(['1', [], 4]);
  });

  test("runs the base's sample after the head's repeat, with nothing more loaded", async () => {
    const checks = block(
      'passes at 55',
      'cat(if (isNamespaceLoaded("waldo")) "warm " else "cold ", file = Sys.getenv("RUNS"), append = TRUE)',
      'opened <- dir(dir(dirname(tempdir()), "^gate-", full.names = TRUE), "^open$")',
      'cat(paste0("open", length(opened), " "), file = Sys.getenv("RUNS"), append = TRUE)',
      'if (grade(55) == "pass") succeed() else fail()',
    );
    const dir = repository(project({ 'tests/testthat/test-a.R': checks }));
    commit(dir, { 'R/grade.R': `${GRADE}# A comment.\n` });
    const runs = counter();
    const flags = ['--base', 'HEAD~1', '--cache-dir', directory()];
    await cli(dir, flags, runs);
    write(dir, { 'R/grade.R': GRADE.replace('< 50', '< 60') });
    const { run } = await cli(dir, flags, runs);

    expect(run.outputs['new-failures']).toBe('1');
    // The gate is open for the sample, and for the search for lines that run by chance.
    expect(['open0', 'open1', 'cold'].map(runs.times)).toEqual([4, 2, 6]);
  });

  test.skipIf(lacksSignals)('ends if Node is killed, and so does covr', async () => {
    const PIDS = join(directory(), 'pids');
    const dir = fixWith(
      withTestthat,
      'all <- ps::ps_children(ps::ps_parent(), recursive = TRUE)',
      'cat(sapply(all, ps::ps_pid), file = Sys.getenv("PIDS"))',
      'ps::ps_kill(ps::ps_parent())',
    );
    const runs = counter();
    const command = [join(ROOT, 'dist', 'cli', 'index.js'), '--base', 'HEAD~1'];
    await runNode(command, dir, { env: { PIDS, ...runs.env } });

    const pids = readFileSync(PIDS, 'utf8').split(' ');
    expect(pids.length).toBeGreaterThan(5);
    await vi.waitFor(() => expect(pids.filter(isRunning)).toEqual([]), 60_000);
    expect(runs.times('fresh') + runs.times('waited')).toBe(1);
  });
});
