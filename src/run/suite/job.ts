// Runs one job to its end: in several processes if allowed, and after a crash for the files left.
import { join } from 'node:path';
import type { Job } from '../../input/plan/plan.js';
import type { Settings } from '../../shared/launch/r-job.js';
import { forR } from '../../shared/launch/r-platform.js';
import type { Pass } from './pass.js';
import { describeInterruption, type Ended } from './process/endings.js';
import { Watch } from './process/watch.js';
import { leaveOutput } from './saved-output.js';
import { missedGroups, settleJob } from './settle.js';

export type JobSettings = Settings & {
  /** Directories that a framework is not to run. */
  skip: string[];
};

/** Fails what was running inside `dir`. Returns whether its other files can still run. */
function recordInterruption(pass: Pass, ended: Ended, dir: string): boolean {
  const { watch } = ended;
  const describe = (what: string): string => describeInterruption(pass, ended, what);
  const { recorder, workers, deadWorker } = watch;
  const wasInFile = workers.interrupt(describe, deadWorker?.name) || recorder.interrupt(describe);
  // A worker that fails in its set-up has said where.
  const isExplained =
    deadWorker !== undefined && deadWorker.name === undefined && watch.failures > 0;
  if (!wasInFile && !isExplained) {
    recorder.failOutside(watch.scriptPlace, describe(`the set-up or teardown of ${dir}`));
  }
  return wasInFile && !watch.timedOut && !pass.r.signal.aborted;
}

function isWorthRestarting(pass: Pass, { watch, exit }: Ended, abandoned: string[]): boolean {
  const { results, clock, r } = pass;
  const wasInside = watch.inside !== undefined;
  // The script's own error would only come again.
  const stoppedEarly = wasInside || (exit.code !== 0 && !watch.scriptError);
  const gotFurther = wasInside || watch.filesStarted > 0;
  const hasFilesLeft = watch.inside !== undefined && !abandoned.includes(watch.inside);
  const hasGroupsLeft = missedGroups(watch.job, results).some((name) => !clock.isOver(name));
  return !r.signal.aborted && stoppedEarly && gotFurther && (hasFilesLeft || hasGroupsLeft);
}

async function runWorker(
  pass: Pass,
  job: Job,
  copy: string,
  settings: JobSettings,
): Promise<Ended[]> {
  const processes: Ended[] = [];
  const abandoned: string[] = [];
  for (;;) {
    const watch = new Watch(pass, job, copy);
    const exit = await watch.run({ ...settings, skip: [...settings.skip, ...abandoned] });
    const ended = { watch, exit };
    processes.push(ended);
    if (job.script) leaveOutput(join(copy, job.script), watch.output.file, exit.code === 0);
    if (watch.inside !== undefined && !recordInterruption(pass, ended, watch.inside)) {
      abandoned.push(watch.inside);
      pass.results.cutShort.add(watch.inside);
    }
    if (!isWorthRestarting(pass, ended, abandoned)) return processes;
  }
}

/** Runs `job` once in each of `copies`, at the same time. Returns how each process ended. */
export async function runJob(
  pass: Pass,
  job: Job,
  copies: string[],
  settings: JobSettings,
): Promise<Ended[]> {
  const claims = forR(pass.r.newDirectory('claims-'));
  const shared = { ...settings, claims, shared: copies.length > 1 };
  const workers = await Promise.all(copies.map((copy) => runWorker(pass, job, copy, shared)));
  const processes = workers.flat() as [Ended, ...Ended[]];
  await settleJob(pass, job, processes);
  return processes;
}
