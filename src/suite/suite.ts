// One pass over a package's tests, against one installation of it.
import { keyOf, uniqueBy } from '../collections.js';
import { SCRIPTS_GROUP } from '../model.js';
import type { Job } from '../plan/plan.js';
import { GroupClock } from '../system/clock.js';
import { linkSource } from '../build/copy.js';
import { Findings } from './findings.js';
import { copyOf } from '../build/install.js';
import { type Ended, runJob } from './job.js';
import { Places } from '../messages/place-checker.js';
import { changedSnapshots } from './snapshots.js';
import type { Installation, Subject } from '../build/subject.js';
import type { Pass } from './watch.js';

export interface Selection {
  /** Only these groups, with their directories and scripts as an earlier pass found them. */
  only?: { name: string; dir?: string; scripts: string[] }[];
  /** Only these test files. */
  files?: string[];
  /** How many R processes may run at once. */
  workers: number;
  /** Test files, longest first. */
  longest?: string[];
  /** Whether to note which test file runs which lines. */
  attribute?: boolean;
}

function isSelected(job: Job, { only, files }: Selection): boolean {
  if (job.role === 'plain' && files && !files.includes(job.script ?? '')) return false;
  return (
    only?.some(
      ({ name, scripts }) =>
        job.groups.includes(name) || (!job.declared && scripts.includes(job.script ?? '')),
    ) ?? true
  );
}

export async function runSuite(
  subject: Subject,
  installation: Installation,
  selection: Selection,
): Promise<Findings> {
  const { plan, config, signal } = subject;
  const findings = new Findings();
  const clock = new GroupClock(config.timeoutMinutes * 60_000);
  const pass: Pass = { subject, installation, findings, clock, places: new Places(subject.root) };
  // Each process has a copy of its own, because testit deletes files that it did not see at the start.
  const copies: string[] = [];
  const copyFor = (worker: number): string => {
    if (copies[worker] === undefined)
      linkSource(
        (copies[worker] = copyOf(subject)),
        installation.source,
        subject.inspection.package,
      );
    return copies[worker];
  };
  const ended: Ended[] = [];
  const run = async (job: Job, workers: number[]): Promise<void> => {
    const groups = job.groups.length > 0 ? job.groups : [SCRIPTS_GROUP];
    if (signal.aborted || groups.every((name) => clock.isOver(name))) {
      findings.cutShort.add('');
      return;
    }
    const over = plan.groups.filter(({ name, skipped }) => skipped ?? clock.isOver(name));
    ended.push(
      ...(await runJob(pass, job, workers.map(copyFor), {
        skip: job.declared ? [] : over.flatMap(({ dir }) => dir ?? []),
        only: job.declared
          ? undefined
          : (selection.only?.map(({ dir }) => dir ?? '/') ?? plan.only),
        files: selection.files,
        longest: selection.longest,
        attribute: selection.attribute,
        filter: config.filter,
        shard: config.shard && [config.shard.index, config.shard.total],
      })),
    );
  };

  const jobs = plan.jobs.filter((job) => isSelected(job, selection));
  const workers = Array.from({ length: selection.workers }, (_, worker) => worker);
  const pooled = workers.length > 1 ? jobs.filter(({ role }) => role !== 'runner') : [];
  for (const job of jobs.filter((other) => !pooled.includes(other))) await run(job, workers);
  await Promise.all(
    workers.map(async (worker) => {
      for (let job; (job = pooled.shift());) await run(job, [worker]);
    }),
  );
  subject.progress.group(undefined);
  for (const { exit } of ended) exit.killLeftovers();

  const dirs = [...findings.reached.values()].flatMap(({ dir }) => dir ?? []);
  for (const copy of copies)
    for (const [file, content] of changedSnapshots(subject.root, copy, dirs))
      findings.snapshots.set(file, content);
  for (const name of findings.reached.keys())
    findings.groupSeconds.set(name, clock.elapsedMs(name) / 1000);
  // Every process meets a broken helper, but it is one failure.
  findings.tests = uniqueBy(findings.tests, (test) =>
    test.kind === 'outside'
      ? keyOf(test.group, test.file, test.line, test.problems, test.reason)
      : test,
  );
  return findings;
}
