// Runs one script in one R process under the probe, and follows where in its suite it is.
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { groupName } from '../../../input/plan/framework-groups.js';
import type { Job } from '../../../input/plan/plan.js';
import type { Settings } from '../../../shared/launch/r-job.js';
import { type Place, SCRIPTS_GROUP } from '../../../shared/model.js';
import type { Finished } from '../../../shared/system/process.js';
import { quote, someOf } from '../../../shared/text/words.js';
import type { Pass } from '../pass.js';
import {
  CANNOT_RECORD,
  EventFile,
  type EventOf,
  incompleteRecord,
  type ProbeEvent,
} from './events.js';
import { OutputRelay } from './output-relay.js';
import { probeLaunch } from './probe-launch.js';
import { Recorder } from './recorder.js';
import { Workers } from './workers.js';

const POLL_MS = 40;

export class Watch {
  readonly recorder: Recorder;
  readonly workers: Workers;
  readonly output: OutputRelay;
  /** The group that output and time are charged to. */
  group: string;
  /** The directory that a framework is running, if it is. */
  inside?: string;
  calledFramework = false;
  /** Errors of the script that followed from a framework's run. */
  readonly consequences: EventOf<'consequence'>[] = [];
  deadWorker?: EventOf<'worker-died'>;
  timedOut = false;
  seconds = 0;
  scriptError?: EventOf<'script-error'>;
  /** What the script gave to `quit()`, if it called that. */
  quitStatus?: number;
  unhooked?: EventOf<'unhooked'>;

  private readonly dir: string;
  private readonly events: EventFile;
  private hasRaised = false;
  private fault?: Error;
  private scriptLine?: number;
  private stopClock: () => void;

  constructor(
    private readonly pass: Pass,
    readonly job: Job,
    private readonly copy: string,
  ) {
    const { r, logs, progress, clock, results, places } = pass;
    this.dir = r.newDirectory('r-');
    this.output = new OutputRelay(join(this.dir, 'output'), logs, progress, () => this.logName());
    writeFileSync(join(this.dir, 'events'), '');
    this.events = new EventFile(join(this.dir, 'events'));
    this.group = job.groups.find((name) => !clock.isOver(name)) ?? SCRIPTS_GROUP;
    this.stopClock = clock.start(this.group);
    const setting = { ...pass, scratch: r.scratch, mask: logs.mask };
    const newRecorder = (): Recorder => new Recorder(results, places, progress, setting, this);
    this.recorder = newRecorder();
    this.workers = new Workers(this.dir, newRecorder);
  }

  get failures(): number {
    return this.recorder.failures + this.workers.failures;
  }

  get filesStarted(): number {
    return this.recorder.filesStarted + this.workers.filesStarted;
  }

  /** Whether a plain run of the script would have ended with an error that we kept from it. */
  get raised(): boolean {
    const asVerdict = this.consequences.some(({ cause }) => cause !== 'withheld');
    return this.hasRaised || this.workers.raised || asVerdict;
  }

  get scriptPlace(): Place {
    return this.pass.places.check({ file: this.job.script, line: this.scriptLine });
  }

  async run(settings: Settings): Promise<Finished> {
    const { r, clock, progress } = this.pass;
    const { job, copy, dir } = this;
    const started = Date.now();
    const stopper = new AbortController();
    // On Windows, Rtools' sh and make cannot write to a file that is open for appending.
    const outputFd = openSync(this.output.file, 'w');
    progress.group(this.group);
    const timer = setInterval(() => {
      this.pollSafely();
      this.timedOut ||= clock.isOver(this.group);
      if (this.timedOut || this.fault) stopper.abort();
    }, POLL_MS);
    let exit: Finished;
    try {
      const { args, ...launch } = probeLaunch(this.pass, { job, copy, dir }, settings);
      exit = await r.script(args, { ...launch, outputFd, stop: stopper.signal });
    } finally {
      clearInterval(timer);
      this.seconds = (Date.now() - started) / 1000;
      if (this.timedOut) this.pass.results.timedOut.add(this.group);
      this.pollSafely();
      this.output.close();
      this.stopClock();
      closeSync(outputFd);
      this.events.close();
      this.workers.close();
    }
    if (this.fault) throw this.fault;
    if (exit.code === CANNOT_RECORD) throw incompleteRecord(dir);
    return exit;
  }

  /** A timer has nobody to throw to. */
  private pollSafely(): void {
    try {
      if (!this.fault) this.poll();
    } catch (error) {
      this.fault = error as Error;
    }
  }

  private logName(): string {
    return this.pass.installation.instrumented ? `${this.group}.covr` : this.group;
  }

  private poll(): void {
    // Output is measured first, so that any event that it follows is among those read.
    const printed = this.output.printed();
    for (const event of this.events.read()) this.handle(event);
    this.workers.poll();
    this.output.relayUpTo(printed);
  }

  private groupOf(dir: string): string {
    if (this.job.declared) return this.group;
    const { groups } = this.pass.plan;
    const planned = groups.find((group) => group.dir === dir);
    const plannedDirs = groups.flatMap((group) => group.dir ?? []);
    return planned?.name ?? groupName(dir, plannedDirs);
  }

  private choose({ dir, found, matched }: EventOf<'chose'>): void {
    const reached = this.pass.results.reach(this.groupOf(dir), this.job.script, { dir });
    reached.found += found;
    reached.matched += matched;
    this.calledFramework = true;
  }

  private enter({ dir, framework, offset }: EventOf<'enter'>): void {
    const group = this.groupOf(dir);
    this.inside = dir;
    this.pass.results.reach(group, this.job.script, { framework });
    if (group === this.group) return;
    this.output.relayUpTo(offset);
    this.stopClock();
    this.group = group;
    this.stopClock = this.pass.clock.start(group);
    this.pass.progress.group(group);
  }

  private noteUnreached({ names }: EventOf<'unreached'>): void {
    const { results } = this.pass;
    for (const name of names) results.cutShort.add(`${this.inside}/${name}`);
    results.notes.add(
      `The reporter stopped at its limit of failures, so ${someOf(names.map(quote))} did not run.`,
    );
  }

  private endScript({ reached }: EventOf<'script-end'>): void {
    const testFile = this.job.script;
    if (!reached || testFile === undefined || this.calledFramework) return;
    this.pass.results.firstRuns.push({ testFile, keys: reached });
  }

  private handle(event: ProbeEvent): void {
    this.recorder.record(event);
    switch (event.event) {
      case 'chose':
        this.choose(event);
        break;
      case 'passed-over':
        this.calledFramework = true;
        break;
      case 'enter':
        this.enter(event);
        break;
      case 'leave':
        for (const file of this.workers.dismiss()) this.pass.results.cutShort.add(file);
        this.inside = undefined;
        break;
      case 'workers':
        this.workers.expect(event);
        break;
      case 'worker-died':
        this.deadWorker = event;
        break;
      case 'unreached':
        this.noteUnreached(event);
        break;
      case 'consequence':
        this.consequences.push(event);
        break;
      case 'raised':
        this.hasRaised = true;
        break;
      case 'at':
        if (this.inside !== undefined) break;
        this.scriptLine = event.line;
        this.scriptError = undefined;
        break;
      case 'script-end':
        this.endScript(event);
        break;
      case 'script-error':
        this.scriptError = event;
        break;
      case 'quit':
        this.quitStatus = event.status ?? undefined;
        break;
      case 'unhooked':
        this.unhooked = event;
        break;
      default:
    }
  }
}
