// Builds tests from the events of one R process.
import { posix } from 'node:path';
import type { Place, Problem, Test } from '../model.js';
import { catchFailures } from '../messages/catch.js';
import { cleanText } from '../text/clean.js';
import { shorten } from '../text/words.js';
import type { EventOf, ProbeEvent } from './events.js';
import type { Findings } from './findings.js';
import type { Places } from '../messages/place-checker.js';
import { fullMessage } from './complaints.js';
import { forR } from '../build/r-job.js';
import type { Subject } from '../build/subject.js';

const MOST_PROBLEMS = 1000;
const MESSAGE_BUDGET = 20_000_000;
const OUTSIDE = 'Code outside any test';

interface OpenFile {
  path?: string;
  name: string;
  started: number;
  tests: number;
  failed: number;
  at?: EventOf<'at'>;
}

export class Recorder {
  /** Tests that have started and not ended, outermost first. */
  private readonly open: { test: Test; hasInner: boolean }[] = [];
  private file?: OpenFile;
  filesStarted = 0;
  failures = 0;

  constructor(
    private readonly subject: Subject,
    private readonly findings: Findings,
    private readonly places: Places,
    /** The group and the statement of the runner script that R is in. */
    private readonly position: { readonly group: string; readonly scriptPlace: Place },
  ) {}

  record(event: ProbeEvent): void {
    const running = this.open.at(-1);
    switch (event.event) {
      case 'file':
        this.file = {
          path: this.places.check(event).file,
          name: event.name,
          started: Date.now(),
          tests: 0,
          failed: 0,
        };
        this.filesStarted++;
        this.subject.progress.fileStarted(event.file ?? event.name);
        break;
      case 'file-end':
        this.endFile(event);
        break;
      case 'test':
        if (running) running.hasInner = true;
        this.open.push({
          test: this.newTest(event.name, event.kind, this.here(event.line)),
          hasInner: false,
        });
        break;
      case 'test-end':
        this.endTest(event.checks);
        break;
      case 'passed':
        this.add({ ...this.newTest(event.name, 'code', this.here(event.line)), checks: 1 });
        break;
      case 'problem':
        this.recordProblem(event);
        break;
      case 'skip':
        this.recordSkip(event);
        break;
      case 'cut-short':
        this.findings.cutShort.add(this.file?.path ?? '');
        break;
      case 'at':
        if (this.file) this.file.at = event;
        break;
      default:
    }
  }

  /** Fails whatever was running when R ended. Returns false if that was no test file. */
  interrupt(describe: (what: string) => string): boolean {
    if (!this.file) return false;
    const test = this.open.at(-1)?.test;
    const place = test ?? this.here(this.file.at?.line);
    const message = describe(test ? 'this test' : 'this code');
    if (test)
      this.attach(test, {
        level: 'error',
        file: place.file,
        line: place.line,
        title: test.name,
        message,
      });
    else this.failOutside(place, message, this.file.at?.name);
    while (this.open.length > 0) this.endTest(0);
    this.findings.cutShort.add(this.file.path ?? '');
    this.endFile({ checks: 0 });
    return true;
  }

  failOutside(place: Place, message: string, name = OUTSIDE): void {
    const test = this.newTest(name, 'outside', place);
    this.attach(test, { level: 'error', ...place, title: name, message });
    this.add(test);
  }

  private here(line: number | undefined): Place {
    return this.places.check({ file: this.file?.path, line });
  }

  /** A description may hold a path, and our temporary directories differ from one side and run to the next. */
  private stableName(name: string): string {
    const steady = cleanText(name)
      .replaceAll(forR(this.subject.scratch), '<tmp>')
      .replace(/<tmp>\/(?:(?:build|copy)-|Rtmp)\w{6}/g, '<tmp>');
    return shorten(steady, 2000);
  }

  private newTest(name: string, kind: Test['kind'], { file, line }: Place): Test {
    return {
      group: this.position.group,
      name: this.stableName(name),
      kind,
      file,
      line,
      status: 'passed',
      checks: 0,
      problems: [],
    };
  }

  private add(test: Test): void {
    this.findings.tests.push(test);
    if (!this.file) return;
    this.file.tests++;
    if (test.status === 'failed') this.file.failed++;
  }

  private attach(test: Test, problem: Problem): void {
    if (problem.level === 'error') {
      test.status = 'failed';
      this.failures++;
    }
    const alike = test.problems.filter(({ level }) => level === problem.level);
    if (
      alike.length >= MOST_PROBLEMS ||
      alike.some(({ line, message }) => line === problem.line && message === problem.message)
    )
      return;
    this.findings.messageBytes += problem.message.length;
    test.problems.push({
      ...problem,
      message: shorten(problem.message, this.findings.messageBytes > MESSAGE_BUDGET ? 300 : 64_000),
    });
  }

  private endTest(checks: number): void {
    const { test, hasInner } = this.open.pop() ?? {};
    // describe() is only a heading for the tests inside it.
    if (test && (!hasInner || checks > 0 || test.status !== 'passed' || test.problems.length > 0))
      this.add({ ...test, checks });
  }

  private endFile({ checks, reached }: { checks: number; reached?: string[] }): void {
    const { file } = this;
    if (!file) return;
    if (file.tests === 0 && checks > 0)
      this.add({ ...this.newTest(file.name, 'script', { file: file.path }), checks });
    const seconds = (Date.now() - file.started) / 1000;
    if (file.path !== undefined) {
      this.findings.fileSeconds.set(file.path, seconds);
      if (reached) this.findings.firstRuns.push([file.path, reached]);
    }
    this.subject.progress.fileEnded(file.path ?? file.name, file.tests, file.failed, seconds);
    this.file = undefined;
  }

  private recordSkip({ reason, line }: EventOf<'skip'>): void {
    const running = this.open.at(-1)?.test;
    const test = running ?? this.newTest(this.file?.name ?? OUTSIDE, 'outside', this.here(line));
    if (test.status === 'passed')
      Object.assign(test, { status: 'skipped', reason: shorten(cleanText(reason), 2000) });
    if (!running) this.add(test);
  }

  private recordProblem(event: EventOf<'problem'>): void {
    const test = this.open.at(-1)?.test;
    const seen = this.places.check(event.place);
    const around = this.file
      ? { file: this.file.path, line: test?.line }
      : this.position.scriptPlace;
    const place = seen.file === undefined ? around : seen;
    const message = fullMessage(event, this.subject.prefix);
    if (event.stops) this.findings.cutShort.add(this.file?.path ?? '');
    const compiled = message.startsWith('C++ unit tests:')
      ? catchFailures(message.split('\n'))
      : [];
    const located = compiled.map((failure) => ({
      ...failure,
      ...this.places.check({ ...failure, file: posix.join('src', failure.file) }),
    }));
    const usable = located.length > 0 && located.every(({ file }) => file.startsWith('src/'));
    const problems = usable ? located : [{ ...place, title: test?.name ?? OUTSIDE, message }];
    for (const problem of problems.map((found) => ({ ...found, level: event.level }))) {
      if (test) this.attach(test, problem);
      else if (event.level === 'error')
        this.failOutside({ file: problem.file, line: problem.line }, problem.message);
      else if (this.findings.problems.length < MOST_PROBLEMS)
        this.findings.problems.push({ ...problem, group: this.position.group });
    }
  }
}
