// What this run takes from `cache-dir` and leaves in it.
import { arch, platform } from 'node:os';
import type { Side } from '../model.js';
import { Cache, measurementKey } from './directory.js';
import type { Subject } from '../build/subject.js';
import { maskFields } from '../text/secrets.js';
import { messageOf } from '../user-error.js';

export class Store {
  private readonly cache?: Cache;

  constructor(dir: string | undefined) {
    this.cache = dir === undefined ? undefined : new Cache(dir);
  }

  private keyOf(subject: Subject, tree: string): string {
    return measurementKey(subject, tree, [platform(), arch(), subject.inspection.system].join());
  }

  find(subject: Subject, tree: string | undefined): Side | undefined {
    return tree === undefined ? undefined : this.cache?.readSide(this.keyOf(subject, tree));
  }

  /** Keeps only a whole, green measurement, so that one bad run is not compared with again and again. Returns notes. */
  keep(subject: Subject, tree: string | undefined, side: Side): string[] {
    const sound =
      side.coverage &&
      side.cutShort.length === 0 &&
      !subject.signal.aborted &&
      side.tests.every(({ status }) => status !== 'failed');
    return this.writing((cache) => {
      if (sound && tree !== undefined)
        cache.writeSide(this.keyOf(subject, tree), maskFields(side, subject.logs.mask));
    });
  }

  longestFirst({ prefix }: Subject): string[] | undefined {
    return (
      this.cache &&
      [...this.cache.readTimings(prefix)].sort(([, a], [, b]) => b - a).map(([file]) => file)
    );
  }

  keepTimings({ prefix }: Subject, seconds: Map<string, number>): string[] {
    return this.writing((cache) => {
      cache.writeTimings(prefix, seconds);
    });
  }

  private writing(write: (cache: Cache) => void): string[] {
    try {
      if (this.cache) write(this.cache);
      return [];
    } catch (error) {
      return [
        `\`cache-dir\` could not be written: ${messageOf(error).split(',')[0] ?? ''}. Name a directory that the job may write to.`,
      ];
    }
  }
}
