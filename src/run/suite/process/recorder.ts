// Builds tests from the events of one R process.
import { posix } from 'node:path';
import { unique } from '../../../shared/collections.js';
import { catchFailures } from '../../../shared/messages/catch.js';
import type { Places } from '../../../shared/messages/place-checker.js';
import { hasFailed, type Place, type Problem, type Test } from '../../../shared/model.js';
import type { Progress } from '../../../shared/progress.js';
import { cleanText } from '../../../shared/text/clean.js';
import type { Mask } from '../../../shared/text/secrets.js';
import { withoutTemporaryDirectories } from '../../../shared/text/varying.js';
import { shorten } from '../../../shared/text/words.js';
import type { Collector } from '../collector.js';
import { WHOLE_PACKAGE } from '../results.js';
import type { EventOf, ProbeEvent, Watched } from './events.js';
import {
  contextOf,
  cutOff,
  type FailureContext,
  fullMessage,
  type MessageSetting,
} from './messages.js';

const MOST_PROBLEMS = 1000;
const MESSAGE_BUDGET = 20_000_000;
const OUTSIDE = 'Code outside any test';

interface OpenFile {
  path?: string;
  name: string;
  started: number;
  tests: Test[];
  /** Stands for its checks that are in no test, as those of a bare `testServer()` are. */
  ownTest: Test;
  /** What those checks ran, if any failed. */
  watched?: Watched;
  /** Its last test, if R jumped out of that. */
  leftTest?: Test;
  at?: EventOf<'at'>;
}

interface OpenTest {
  test: Test;
  hasInner: boolean;
}

/** The group and the statement of the runner script that R is in. */
interface Position {
  readonly group: string;
  readonly scriptPlace: Place;
}

type PlacedMessage = Omit<Problem, 'level'>;

/** One result of testthat's may hold several of Catch's. Empty unless all of them have a file. */
function compiledFailures(message: string, places: Places): PlacedMessage[] {
  if (!message.startsWith('C++ unit tests:')) return [];
  const located = catchFailures(message.split('\n')).map((failure) => {
    const place = places.check({ file: posix.join('src', failure.file), line: failure.line });
    return { ...failure, ...place };
  });
  return located.every(({ file }) => file.startsWith('src/')) ? located : [];
}

/** R's clock has milliseconds, and subtracting them leaves a long tail. */
const rounded = (seconds?: number): number | undefined =>
  seconds && Math.max(0, Number(seconds.toFixed(3)));

const union = (earlier: string[] = [], later: string[]): string[] => unique([...earlier, ...later]);

export class Recorder {
  filesStarted = 0;
  failures = 0;
  /** Tests that have started and not ended, outermost first. */
  private readonly open: OpenTest[] = [];
  private file?: OpenFile;

  constructor(
    private readonly results: Collector,
    private readonly places: Places,
    private readonly progress: Pick<Progress, 'fileStarted' | 'fileEnded'>,
    private readonly setting: MessageSetting & { scratch: string; mask: Mask },
    private readonly position: Position,
  ) {}

  record(event: ProbeEvent): void {
    switch (event.event) {
      case 'file':
        this.startFile(event);
        break;
      case 'file-end':
        this.endFile(event);
        break;
      case 'test':
        this.startTest(event);
        break;
      case 'test-end':
        this.endTest(event);
        break;
      case 'passed':
        this.add({
          ...this.newTest(event.name, 'code', this.here(event)),
          checks: 1,
          seconds: rounded(event.seconds),
        });
        break;
      case 'problem':
        this.recordProblem(event);
        break;
      case 'skip':
        this.recordSkip(event);
        break;
      case 'cut-short':
        this.cutFileShort();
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
    this.failRunning(this.runningTest, describe);
    while (this.open.length > 0) this.endTest({ checks: 0, left: false });
    this.cutFileShort();
    this.endFile({ checks: 0, left: false });
    return true;
  }

  /** Takes back the results of a file that was stopped through no fault of its own. */
  discardOpenFile(): string | undefined {
    const { path, tests = [] } = this.file ?? {};
    const discarded = new Set(tests);
    if (discarded.size > 0)
      this.results.tests = this.results.tests.filter((test) => !discarded.has(test));
    this.open.length = 0;
    this.file = undefined;
    return path;
  }

  get runningFileName(): string | undefined {
    return this.file?.name;
  }

  failOutside(place: Place, message: string, name = OUTSIDE, context?: FailureContext): Test {
    const test = this.newTest(name, 'outside', place);
    this.attach(test, { level: 'error', ...place, title: name, message, ...context });
    this.add(test);
    return test;
  }

  private get runningTest(): Test | undefined {
    return this.open.at(-1)?.test;
  }

  private failRunning(test: Test | undefined, describe: (what: string) => string): void {
    if (test) {
      const { file, line, name: title } = test;
      this.attach(test, { level: 'error', file, line, title, message: describe('this test') });
      return;
    }
    const { line, name } = this.file?.at ?? {};
    this.failOutside(this.here({ line }), describe('this code'), name);
  }

  /** A file that a test wrote is none of the package's, so the running one stands in for it. */
  private here({ file, line }: Place): Place {
    const own = this.places.check({ file: file ?? this.file?.path, line });
    return own.file === undefined ? this.places.check({ file: this.file?.path }) : own;
  }

  private cutFileShort(): void {
    this.results.cutShort.add(this.file?.path ?? WHOLE_PACKAGE);
  }

  /** A description may hold a path, and our temporary directories differ from run to run. */
  private stableName(name: string): string {
    return shorten(withoutTemporaryDirectories(cleanText(name), this.setting.scratch), 2000);
  }

  private newTest(name: string, kind: Test['kind'], { file, line }: Place): Test {
    return {
      group: this.position.group,
      name: this.stableName(name),
      kind,
      file,
      line,
      via: file === this.file?.path ? undefined : this.file?.path,
      status: 'passed',
      checks: 0,
      problems: [],
    };
  }

  private add(test: Test): void {
    this.results.tests.push(test);
    this.file?.tests.push(test);
  }

  private attach(test: Test, problem: Problem): void {
    if (problem.level === 'error') {
      test.status = 'failed';
      this.failures++;
      this.results.onFailure?.();
    }
    const alike = test.problems.filter(({ level }) => level === problem.level);
    const same = alike.find(
      ({ line, message }) => line === problem.line && message === problem.message,
    );
    // How often a check fails is part of the failure, so what is not kept is still counted.
    const counted = same ?? alike[MOST_PROBLEMS - 1];
    const { times } = this.results;
    if (counted) {
      times.set(counted, (times.get(counted) ?? 1) + 1);
      return;
    }
    const { printed, backtrace, ...bare } = problem;
    this.results.messageBytes += [problem.message, printed, backtrace].join().length;
    const hasRoom = this.results.messageBytes <= MESSAGE_BUDGET;
    const message = cutOff(problem.message, hasRoom ? 64_000 : 300);
    test.problems.push({ ...(hasRoom ? problem : bare), message });
  }

  private startTest({ name, kind, ...place }: EventOf<'test'>): void {
    if (this.file) this.file.leftTest = undefined;
    const outer = this.open.at(-1);
    if (outer) outer.hasInner = true;
    this.open.push({ test: this.newTest(name, kind, this.here(place)), hasInner: false });
  }

  private endTest(event: Omit<EventOf<'test-end'>, 'event'>): void {
    const { checks, frameworkChecks, left, seconds, watched } = event;
    const ended = this.open.pop();
    if (!ended) return;
    const { test, hasInner } = ended;
    const hasOwnResult = checks > 0 || test.status !== 'passed' || test.problems.length > 0;
    // describe() is only a heading for the tests inside it.
    if (hasInner && !hasOwnResult) return;
    test.checks = checks;
    test.frameworkChecks = frameworkChecks;
    test.seconds = rounded(seconds);
    this.results.watch(test, watched);
    this.add(test);
    if (left && this.file) this.file.leftTest ??= test;
  }

  private startFile(event: EventOf<'file'>): void {
    const path = this.places.check(event).file;
    const ownTest = { ...this.newTest(event.name, 'script', { file: path }), via: undefined };
    this.file = { path, name: event.name, started: Date.now(), tests: [], ownTest };
    if (path !== undefined) this.results.fileGroups.set(path, this.position.group);
    this.filesStarted++;
    this.progress.fileStarted(event.file ?? event.name);
  }

  private endFile({ checks, reached, left }: Omit<EventOf<'file-end'>, 'event'>): void {
    const { file } = this;
    if (!file) return;
    if (left) {
      this.failRunning(file.leftTest, (what) => `R was interrupted while ${what} was running.`);
      this.cutFileShort();
    }
    this.recordLooseChecks(file, checks);
    const seconds = (Date.now() - file.started) / 1000;
    if (file.path !== undefined) {
      this.results.fileSeconds.set(file.path, seconds);
      if (reached) this.results.firstRuns.push({ testFile: file.path, keys: reached });
    }
    const failed = file.tests.filter(hasFailed);
    this.progress.fileEnded(file.path ?? file.name, file.tests.length, failed.length, seconds);
    this.file = undefined;
  }

  private recordLooseChecks({ ownTest, tests, watched }: OpenFile, checks: number): void {
    const skip = tests.find(({ kind, status }) => kind === 'outside' && status === 'skipped');
    if (checks === 0 && !hasFailed(ownTest)) return;
    // The reason shows that any checks after the skip have not run.
    this.add({ ...ownTest, checks, isLooseChecks: true, reason: skip?.reason });
    this.results.watch(ownTest, watched);
  }

  private recordSkip({ reason, line }: EventOf<'skip'>): void {
    const running = this.runningTest;
    const test =
      running ?? this.newTest(this.file?.name ?? OUTSIDE, 'outside', this.here({ line }));
    if (test.status === 'passed') {
      test.status = 'skipped';
      // It is masked now, so that it can be compared with the reason that the cache has.
      test.reason = shorten(this.setting.mask(cleanText(reason)), 2000);
    }
    if (!running) this.add(test);
  }

  /** Where the probe saw it, or else in the test, the file or the script that was running. */
  private placeOf(event: EventOf<'problem'>): Place {
    const seen = this.places.check(event.place);
    if (seen.file !== undefined) return seen;
    if (this.file) return this.here(this.runningTest ?? {});
    return this.position.scriptPlace;
  }

  private recordProblem(event: EventOf<'problem'>): void {
    if (event.stops) this.cutFileShort();
    const message = fullMessage(event, this.setting);
    const own = { ...this.placeOf(event), title: this.runningTest?.name ?? OUTSIDE, message };
    const compiled = compiledFailures(message, this.places);
    for (const found of compiled.length > 0 ? compiled : [own]) {
      this.keepProblem(
        { ...found, level: event.level, ...contextOf(event, this.setting.mask) },
        event,
      );
    }
  }

  private keepProblem(problem: Problem, { stops, watched }: EventOf<'problem'>): void {
    const { runningTest: test, file } = this;
    const isFailedCheck = problem.level === 'error' && !stops;
    if (test) {
      this.attach(test, problem);
    } else if (file && isFailedCheck) {
      this.attach(file.ownTest, { ...problem, title: file.name });
      file.watched = watched && { ...watched, ran: union(file.watched?.ran, watched.ran) };
    } else if (problem.level === 'error') {
      const { file: path, line, message, printed, backtrace } = problem;
      const context = { printed, backtrace };
      const failed = this.failOutside({ file: path, line }, message, OUTSIDE, context);
      this.results.watch(failed, watched);
    } else if (this.results.problems.length < MOST_PROBLEMS) {
      this.results.problems.push({ ...problem, group: this.position.group });
    }
  }
}
