// Runs one script in one R process under the probe, and follows where in its suite it is.
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Settings } from '../build/r-job.js';
import { type Place, SCRIPTS_GROUP } from '../model.js';
import { groupName } from '../plan/framework-groups.js';
import type { Job } from '../plan/plan.js';
import type { Finished } from '../system/process.js';
import { Tail } from '../system/tail.js';
import { type EventOf, parseEvent, type ProbeEvent } from './events.js';
import { OutputRelay } from './output-relay.js';
import type { Pass } from './pass.js';
import { probeLaunch } from './probe-launch.js';
import { Recorder } from './recorder.js';

const POLL_MS = 40;

export class Watch {
  readonly recorder: Recorder;
  readonly output: OutputRelay;
  /** The group that output and time are charged to. */
  group: string;
  /** The directory that a framework is running, if it is. */
  inside?: string;
  calledFramework = false;
  /** Whether a framework was called on files that it was not, or perhaps not, to run here. */
  withheld = false;
  raised = false;
  timedOut = false;
  scriptError?: EventOf<'script-error'>;
  unhooked?: EventOf<'unhooked'>;

  private readonly dir: string;
  private readonly events: Tail;
  private scriptLine?: number;
  private stopClock: () => void;

  constructor(
    private readonly pass: Pass,
    readonly job: Job,
    private readonly copy: string,
  ) {
    const { r, logs, progress, clock, findings, places, source } = pass;
    this.dir = r.newDirectory('r-');
    this.output = new OutputRelay(join(this.dir, 'output'), logs, progress, () => this.logName());
    writeFileSync(join(this.dir, 'events'), '');
    this.events = new Tail(join(this.dir, 'events'));
    this.group = job.groups.find((name) => !clock.isOver(name)) ?? SCRIPTS_GROUP;
    this.stopClock = clock.start(this.group);
    const paths = { prefix: source.prefix, scratch: r.scratch };
    this.recorder = new Recorder(findings, places, progress, paths, this);
  }

  get scriptPlace(): Place {
    return this.pass.places.check({ file: this.job.script, line: this.scriptLine });
  }

  async run(settings: Settings): Promise<Finished> {
    const { r, clock, progress, source, installation } = this.pass;
    const { job, copy, dir } = this;
    const stopper = new AbortController();
    const outputFd = openSync(this.output.file, 'a');
    progress.group(this.group);
    const timer = setInterval(() => {
      this.poll();
      this.timedOut ||= clock.isOver(this.group);
      if (this.timedOut) stopper.abort();
    }, POLL_MS);
    try {
      const target = { job, packageName: source.name, installation, copy, dir };
      const { args, ...launch } = probeLaunch(target, settings);
      return await r.script(args, { ...launch, outputFd, stop: stopper.signal });
    } finally {
      clearInterval(timer);
      this.poll();
      this.output.close();
      this.stopClock();
      closeSync(outputFd);
      this.events.close();
    }
  }

  private logName(): string {
    return this.pass.installation.instrumented ? `${this.group}.covr` : this.group;
  }

  private poll(): void {
    // Output is measured first, so that any event that it follows is among those read.
    const printed = this.output.printed();
    const written = this.events.size();
    for (const line of this.events.linesUpTo(written)) {
      const event = parseEvent(line);
      if (event) this.handle(event);
    }
    this.output.relayUpTo(printed);
  }

  private groupOf(dir: string): string {
    if (this.job.declared) return this.group;
    const { groups } = this.pass.plan;
    const planned = groups.find((group) => group.dir === dir);
    const plannedDirs = groups.flatMap((group) => group.dir ?? []);
    return planned?.name ?? groupName(dir, plannedDirs);
  }

  private choose({ dir, found, matched, withheld }: EventOf<'chose'>): void {
    const reached = this.pass.findings.reach(this.groupOf(dir), this.job.script, { dir });
    reached.found += found;
    reached.matched += matched;
    this.calledFramework = true;
    this.withheld ||= withheld;
  }

  private enter({ dir, framework, offset }: EventOf<'enter'>): void {
    const group = this.groupOf(dir);
    this.inside = dir;
    this.pass.findings.reach(group, this.job.script, { framework });
    if (group === this.group) return;
    this.output.relayUpTo(offset);
    this.stopClock();
    this.group = group;
    this.stopClock = this.pass.clock.start(group);
    this.pass.progress.group(group);
  }

  private handle(event: ProbeEvent): void {
    this.recorder.record(event);
    switch (event.event) {
      case 'chose':
        this.choose(event);
        break;
      case 'passed-over':
        this.calledFramework = true;
        this.withheld = true;
        break;
      case 'enter':
        this.enter(event);
        break;
      case 'leave':
        this.inside = undefined;
        break;
      case 'raised':
        this.raised = true;
        break;
      case 'at':
        if (this.inside !== undefined) break;
        this.scriptLine = event.line;
        this.scriptError = undefined;
        break;
      case 'script-error':
        this.scriptError = event;
        break;
      case 'unhooked':
        this.unhooked = event;
        break;
      default:
    }
  }
}
