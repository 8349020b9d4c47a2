// Follows the worker processes that a framework starts itself. Each writes its own events.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { sum } from '../../../shared/collections.js';
import { EventFile, type EventOf } from './events.js';
import type { Recorder } from './recorder.js';

interface Worker {
  events: EventFile;
  recorder: Recorder;
}

export class Workers {
  raised = false;
  private readonly all = new Map<string, Worker>();
  private prefix?: string;

  constructor(
    private readonly dir: string,
    private readonly newRecorder: () => Recorder,
  ) {}

  get failures(): number {
    return sum(this.recorders.map(({ failures }) => failures));
  }

  get filesStarted(): number {
    return sum(this.recorders.map(({ filesStarted }) => filesStarted));
  }

  expect({ prefix }: EventOf<'workers'>): void {
    this.prefix = prefix;
  }

  poll(): void {
    const { prefix } = this;
    if (prefix === undefined) return;
    for (const name of readdirSync(this.dir).filter((other) => other.startsWith(prefix))) {
      const { events, recorder } = this.all.get(name) ?? this.add(name);
      for (const event of events.read()) {
        recorder.record(event);
        this.raised ||= event.event === 'raised';
      }
    }
  }

  /** The framework has ended them. Returns the files that they had not finished. */
  dismiss(): string[] {
    this.poll();
    this.prefix = undefined;
    return this.recorders.flatMap((recorder) => recorder.discardOpenFile() ?? []);
  }

  /**
   * Fails what each was running, or only the file `name` if that one ended them all.
   * Returns false if that was no test file.
   */
  interrupt(describe: (what: string) => string, name?: string): boolean {
    let wasInFile = false;
    for (const recorder of this.recorders) {
      if (name !== undefined && recorder.runningFileName !== name) recorder.discardOpenFile();
      else if (recorder.interrupt(describe)) wasInFile = true;
    }
    return wasInFile;
  }

  close(): void {
    for (const { events } of this.all.values()) events.close();
  }

  private get recorders(): Recorder[] {
    return [...this.all.values()].map(({ recorder }) => recorder);
  }

  private add(name: string): Worker {
    const worker = { events: new EventFile(join(this.dir, name)), recorder: this.newRecorder() };
    this.all.set(name, worker);
    return worker;
  }
}
