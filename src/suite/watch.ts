// Runs one script in one R process under the probe, and follows its output and events.
import { closeSync, mkdtempSync, openSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { type Place, SCRIPTS_GROUP } from '../model.js';
import { groupName } from '../plan/discovered.js';
import type { Job } from '../plan/plan.js';
import { cleanLine } from '../text/clean.js';
import { shorten } from '../text/words.js';
import type { GroupClock } from '../system/clock.js';
import { type EventOf, parseEvent, type ProbeEvent } from './events.js';
import type { Findings } from './findings.js';
import type { Places } from '../messages/place-checker.js';
import { rProgram } from '../system/platform.js';
import { type Finished, runProcess } from '../system/process.js';
import { extend, forR, LOADER, R_HOME, type Settings, writeJob } from '../build/r-job.js';
import { Recorder } from './recorder.js';
import { contextOf, type Installation, librariesOf, type Subject } from '../build/subject.js';
import { Tail } from '../system/tail.js';

const POLL_MS = 40;
const LONGEST_LINE = 4000;
const KEPT_LINES = 30;
const PROBE = ['events', 'paths', 'hooks', 'locate', 'groups', 'start'].map(
  (name) => `probe/${name}.R`,
);

/** What the processes of one pass over a suite share. */
export interface Pass {
  subject: Subject;
  installation: Installation;
  findings: Findings;
  places: Places;
  clock: GroupClock;
}

export class Watch {
  readonly recorder: Recorder;
  readonly outputFile: string;
  /** The group that output and time are charged to. */
  group: string;
  /** The directory that a framework is running, if it is. */
  inside?: string;
  calledFramework = false;
  /** Whether a framework was called on files that it was not, or perhaps not, to run in this process. */
  withheld = false;
  raised = false;
  timedOut = false;
  scriptError?: EventOf<'script-error'>;
  unhooked?: EventOf<'unhooked'>;
  lastOutput: string[] = [];

  private readonly dir: string;
  private readonly output: Tail;
  private readonly events: Tail;
  private scriptLine?: number;
  private stopClock: () => void;
  private droppedOutput = false;

  constructor(
    private readonly pass: Pass,
    readonly job: Job,
    readonly copy: string,
  ) {
    this.dir = mkdtempSync(join(pass.subject.scratch, 'r-'));
    this.outputFile = join(this.dir, 'output');
    for (const name of ['output', 'events']) writeFileSync(join(this.dir, name), '');
    this.output = new Tail(this.outputFile, LONGEST_LINE);
    this.events = new Tail(join(this.dir, 'events'));
    this.group = job.groups.find((name) => !pass.clock.isOver(name)) ?? SCRIPTS_GROUP;
    this.stopClock = pass.clock.start(this.group);
    this.recorder = new Recorder(pass.subject, pass.findings, pass.places, this);
  }

  get scriptPlace(): Place {
    return this.pass.places.check({ file: this.job.script, line: this.scriptLine });
  }

  async run(settings: Settings): Promise<Finished> {
    const { subject, clock } = this.pass;
    const stopper = new AbortController();
    const outputFd = openSync(this.outputFile, 'a');
    subject.progress.group(this.group);
    const timer = setInterval(() => {
      this.poll();
      this.timedOut ||= clock.isOver(this.group);
      if (this.timedOut) stopper.abort();
    }, POLL_MS);
    try {
      return await this.start(
        settings,
        outputFd,
        AbortSignal.any([subject.signal, stopper.signal]),
      );
    } finally {
      clearInterval(timer);
      this.poll();
      this.show(this.output.rest());
      if (this.droppedOutput) this.write(['[The last lines:]', ...this.lastOutput]);
      this.stopClock();
      closeSync(outputFd);
      this.output.close();
      this.events.close();
    }
  }

  private start(settings: Settings, outputFd: number, signal: AbortSignal): Promise<Finished> {
    const { subject, installation } = this.pass;
    const { job, copy } = this;
    const name = subject.inspection.package;
    const script =
      job.script === undefined ? join(R_HOME, 'declared.R') : posix.basename(job.script);
    const probe = writeJob(this.dir, PROBE, {
      ...settings,
      package: name,
      script,
      framework: job.declared?.framework,
      dir: job.declared && forR(join(copy, job.declared.dir)),
      source: forR(installation.source),
      copy: forR(copy),
      installed: forR(join(installation.library, name)),
      events: forR(join(this.dir, 'events')),
      output: forR(this.outputFile),
    });
    // The language and the collation are those of R CMD check.
    const { env } = contextOf(subject, {
      ...librariesOf(subject, installation.library),
      LANGUAGE: 'C',
      LC_COLLATE: 'C',
      ...installation.env,
    });
    const program = rProgram(subject.inspection.rBin, 'script', process.platform);
    const args = ['--vanilla', job.script === undefined ? '--no-echo' : '--quiet', '-f', script];
    const cwd = join(copy, posix.dirname(job.script ?? job.declared?.dir ?? ''));
    return runProcess(program, args, {
      cwd,
      env: extend(env, { ...job.declared?.env, ...probe, R_TESTS: forR(LOADER) }),
      outputFd,
      signal,
    });
  }

  private poll(): void {
    // Output is measured first, so that any event that it follows is among those read.
    const printed = this.output.size();
    const until = this.events.size();
    for (let lines; (lines = this.events.read(until));) {
      for (const event of lines.map(parseEvent)) if (event) this.handle(event);
    }
    this.relay(printed);
  }

  private relay(until: number): void {
    for (;;) {
      const full = this.pass.subject.logs.isFull(this.logName());
      if (full) this.output.skipAhead();
      const lines = this.output.read(full ? this.output.size() : until);
      if (lines) this.show(lines);
      if (!lines || full) break;
    }
    this.output.discardIfHuge();
  }

  private logName(): string {
    return this.pass.installation.instrumented ? `${this.group}.covr` : this.group;
  }

  private show(raw: string[]): void {
    const { logs } = this.pass.subject;
    const lines = raw.map((line) => shorten(logs.mask(cleanLine(line)), LONGEST_LINE));
    this.lastOutput = [...this.lastOutput, ...lines.slice(-KEPT_LINES)].slice(-KEPT_LINES);
    if (!logs.isFull(this.logName())) this.write(lines);
    else if (!this.droppedOutput) {
      this.droppedOutput = true;
      this.write(["[This group's output is too long. The rest is left out.]"]);
    }
  }

  private write(lines: string[]): void {
    const { logs, progress } = this.pass.subject;
    if (lines.length > 0) logs.write(this.logName(), `${lines.join('\n')}\n`);
    for (const line of lines) progress.output(line);
  }

  private groupOf(dir: string): string {
    const { groups } = this.pass.subject.plan;
    if (this.job.declared) return this.group;
    return (
      groups.find((group) => group.dir === dir)?.name ??
      groupName(
        dir,
        groups.flatMap((group) => group.dir ?? []),
      )
    );
  }

  private enter({ dir, framework, offset }: EventOf<'enter'>): void {
    const group = this.groupOf(dir);
    this.inside = dir;
    this.pass.findings.reach(group, this.job.script, { framework });
    if (group === this.group) return;
    this.relay(offset);
    this.stopClock();
    this.group = group;
    this.stopClock = this.pass.clock.start(group);
    this.pass.subject.progress.group(group);
  }

  private handle(event: ProbeEvent): void {
    this.recorder.record(event);
    switch (event.event) {
      case 'chose': {
        const reached = this.pass.findings.reach(this.groupOf(event.dir), this.job.script, {
          dir: event.dir,
        });
        reached.found += event.found;
        reached.matched += event.matched;
        this.calledFramework = true;
        this.withheld ||= event.withheld;
        break;
      }
      case 'passed-over':
        this.calledFramework = this.withheld = true;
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
