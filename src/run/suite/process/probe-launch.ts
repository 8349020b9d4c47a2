// The command line and the variables that start a job's script under the probe.
import { join, posix, relative } from 'node:path';
import type { Job } from '../../../input/plan/plan.js';
import { LOADER, type Settings, writeJob } from '../../../shared/launch/r-job.js';
import type { Launch } from '../../../shared/launch/r-launcher.js';
import { forR } from '../../../shared/launch/r-platform.js';
import { R_CODE } from '../../../shared/own-files.js';
import type { Pass } from '../pass.js';

const PROBE = [
  ...['state', 'events', 'paths', 'hooks', 'search', 'running', 'locate', 'locate-error'],
  ...['context', 'counters', 'errors', 'consequences', 'groups', 'start'],
].map((name) => `probe/${name}.R`);
const AS_UNDER_CHECK = { LANGUAGE: 'C', LC_COLLATE: 'C' };

export interface ProbeTarget {
  job: Job;
  /** The copy of the package that the script runs in. */
  copy: string;
  /** A directory of this process's own, with the files `events` and `output`. */
  dir: string;
}

export function probeLaunch(
  { source, inspection, installation }: Pass,
  { job, copy, dir }: ProbeTarget,
  settings: Settings,
): Launch & { args: string[] } {
  const cwd = join(copy, job.startsIn ?? posix.dirname(job.script ?? job.declared?.dir ?? ''));
  const script =
    job.script === undefined
      ? join(R_CODE, 'declared.R')
      : forR(relative(cwd, join(copy, job.script)));
  const probeVariables = writeJob(dir, PROBE, {
    ...settings,
    ...installation.settings,
    package: source.name,
    script,
    framework: job.declared?.framework,
    dir: job.declared && forR(join(copy, job.declared.dir)),
    source: forR(installation.source),
    copy: forR(copy),
    installed: forR(join(installation.library, source.name)),
    events: forR(join(dir, 'events')),
    output: forR(join(dir, 'output')),
  });
  // A script that is written for Rscript may look for its own path in this form.
  const isForRscript = !inspection.isPackage || job.startsIn !== undefined;
  const fileArguments = isForRscript ? [`--file=${script}`] : ['-f', script];
  const isEchoed = job.script !== undefined && job.role !== 'template';
  return {
    args: [isEchoed ? '--quiet' : '--no-echo', ...fileArguments],
    cwd,
    library: installation.library,
    env: {
      ...AS_UNDER_CHECK,
      ...installation.env,
      ...job.declared?.env,
      ...probeVariables,
      R_TESTS: forR(LOADER),
    },
  };
}
