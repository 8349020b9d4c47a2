// One pass over a package's tests, against one installation of it.
import { changedSnapshots } from '../../input/checkout/snapshots.js';
import type { Job } from '../../input/plan/plan.js';
import { compareText } from '../../shared/collections.js';
import { Places } from '../../shared/messages/place-checker.js';
import { SCRIPTS_GROUP } from '../../shared/model.js';
import { GroupClock } from '../../shared/system/clock.js';
import type { Installation } from '../build/recipe.js';
import { Collector } from './collector.js';
import { withFailureKeys } from './failure-keys.js';
import { type JobSettings, runJob } from './job.js';
import type { Pass, Suite } from './pass.js';
import { type Ended, withoutCancellation } from './process/endings.js';
import { type Results, WHOLE_PACKAGE } from './results.js';
import { jobsWrittenBy, scriptNamesIn } from './templates.js';
import { TestCopy } from './test-copy.js';

/** A group, with its directory and scripts as an earlier pass found them. */
export interface SelectedGroup {
  name: string;
  dir?: string;
  scripts: string[];
}

export interface Selection {
  /** Only these groups. */
  only?: SelectedGroup[];
  /** Only these test files. */
  files?: string[];
  /** How many R processes may run at once. */
  workers: number;
  /** Test files, longest first. */
  longest?: string[];
  /** Whether to note which test file runs which lines. */
  attribute?: boolean;
  /** The names of changed R files, of which each failed test is to say what it ran. */
  watched?: string[];
  /** Called when a test has failed. */
  onFailure?: () => void;
}

// It matches no directory, where an empty list would allow them all.
const NO_DIRECTORY = '/';

function isSelected(job: Job, { only, files }: Selection): boolean {
  const script = job.madeBy ?? job.script ?? '';
  if (job.role === 'template') return true;
  // A script that looked plain may have reached a framework, through a function of the package.
  const runsDirectory = only?.some(
    ({ dir, scripts }) => dir !== undefined && scripts.includes(script),
  );
  if (job.role === 'plain' && files && !files.includes(script) && !runsDirectory) return false;
  const runs = ({ name, scripts }: SelectedGroup): boolean =>
    job.groups.includes(name) || (!job.declared && scripts.includes(script));
  return only?.some(runs) ?? true;
}

function settingsFor(job: Job, pass: Pass, selection: Selection): JobSettings {
  const { plan, clock, filter, shard, ownWorkers } = pass;
  const { files, longest, attribute, watched } = selection;
  const common = {
    files,
    longest,
    attribute,
    watched,
    filter,
    runner: job.script,
    own_workers: ownWorkers,
    project_options: pass.sources.project && pass.inspection.profileOptions,
    prefix: pass.source.prefix,
    shard: shard && [shard.index, shard.total],
  };
  if (job.declared) return { ...common, skip: [] };
  const over = plan.groups.filter(({ name, skipped }) => skipped ?? clock.isOver(name));
  const only = selection.only?.map(({ dir }) => dir ?? NO_DIRECTORY) ?? plan.only;
  return { ...common, skip: over.flatMap(({ dir }) => dir ?? []), only };
}

const mayRunAnywhere = ({ role, madeBy }: Job): boolean => role !== 'runner' && !madeBy;

class PassRun {
  /** Each worker has its own, because testit deletes files that it did not see at the start. */
  private readonly copies = new Map<number, TestCopy>();
  private readonly ended: Ended[] = [];

  constructor(
    private readonly pass: Pass,
    private readonly selection: Selection,
  ) {}

  /** All workers share each runner script. Then each takes plain scripts until none is left. */
  async runJobs(): Promise<void> {
    const planned = this.pass.plan.jobs.filter((job) => isSelected(job, this.selection));
    const written = await this.runTemplates(planned.filter(({ role }) => role === 'template'));
    const jobs = [...planned.filter(({ role }) => role !== 'template'), ...written];
    if (written.length > 0) jobs.sort((a, b) => compareText(a.script, b.script));
    const workers = Array.from({ length: this.selection.workers }, (_, worker) => worker);
    const pool = workers.length > 1 ? jobs.filter(mayRunAnywhere) : [];
    for (const job of jobs.filter((other) => !pool.includes(other)))
      await this.run(job, job.madeBy === undefined ? workers : [0]);
    const drainPool = async (worker: number): Promise<void> => {
      for (let job = pool.shift(); job; job = pool.shift()) await this.run(job, [worker]);
    };
    await Promise.all(workers.map(drainPool));
  }

  finish(): void {
    const { results, clock, source, progress } = this.pass;
    progress.group(undefined);
    for (const { exit } of this.ended) exit.killLeftovers();
    const dirs = [...results.reached.values()].flatMap(({ dir }) => dir ?? []);
    for (const { root } of this.copies.values()) {
      const changed = root === undefined ? [] : changedSnapshots(source.root, root, dirs);
      for (const [file, content] of changed) results.snapshots.set(file, content);
    }
    for (const name of results.reached.keys()) {
      results.groupSeconds.set(name, clock.elapsedMs(name) / 1000);
    }
    results.dropRepeatsOutsideTests();
    for (const copy of this.copies.values()) copy.discard();
  }

  /** Returns the jobs for the scripts that they write, in the first worker's copy. */
  private async runTemplates(templates: Job[]): Promise<Job[]> {
    const jobs: Job[] = [];
    for (const template of templates) {
      const before = scriptNamesIn(this.copyFor(0, template));
      await this.run(template, [0]);
      const written = scriptNamesIn(this.copyFor(0, template)).filter(
        (name) => !before.includes(name),
      );
      jobs.push(...(await jobsWrittenBy(template, written, this.pass)));
    }
    return jobs.filter((job) => isSelected(job, this.selection));
  }

  private copyFor(worker: number, job: Job): string {
    const copy = this.copies.get(worker) ?? new TestCopy(this.pass, this.pass.installation);
    this.copies.set(worker, copy);
    return copy.arrangeFor(job);
  }

  private async run(job: Job, workers: number[]): Promise<void> {
    const { r, clock, results } = this.pass;
    const groups = job.groups.length > 0 ? job.groups : [SCRIPTS_GROUP];
    if (r.signal.aborted || groups.every((name) => clock.isOver(name))) {
      results.cutShort.add(WHOLE_PACKAGE);
      return;
    }
    const copies = workers.map((worker) => this.copyFor(worker, job));
    const settings = settingsFor(job, this.pass, this.selection);
    this.ended.push(...(await runJob(this.pass, job, copies, settings)));
  }
}

export async function runPass(
  suite: Suite,
  installation: Installation,
  selection: Selection,
  clock = new GroupClock(suite.timeoutMinutes * 60_000),
): Promise<Results> {
  const results = new Collector(selection.onFailure);
  const places = new Places(suite.source.root);

  const run = new PassRun({ ...suite, installation, results, clock, places }, selection);
  await run.runJobs();
  run.finish();
  const keyed = withFailureKeys(results, suite.source.root, suite.r.scratch);
  return suite.r.signal.aborted ? { ...keyed, tests: keyed.tests.map(withoutCancellation) } : keyed;
}
