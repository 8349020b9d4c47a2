// What this run takes from `cache-dir` and leaves in it.
import type { Side } from '../model.js';
import { type Mask, maskFields } from '../text/secrets.js';
import { messageOf } from '../user-error.js';
import { Cache } from './directory.js';
import { type KeyParts, measurementKey } from './key.js';

/** One bad run must not be compared with again and again. */
function isWholeAndGreen({ coverage, cutShort, tests }: Side): boolean {
  const isGreen = tests.every(({ status }) => status !== 'failed');
  return coverage !== undefined && cutShort.length === 0 && isGreen;
}

/** Without a directory it finds nothing and keeps nothing. */
export class Store {
  /** What went wrong with writing. */
  readonly notes = new Set<string>();
  private readonly cache?: Cache;

  constructor(
    dir: string | undefined,
    private readonly mask: Mask,
  ) {
    if (dir !== undefined) this.cache = new Cache(dir);
  }

  find(parts: KeyParts | undefined): Side | undefined {
    return parts && this.cache?.readSide(measurementKey(parts));
  }

  keep(parts: KeyParts | undefined, side: Side): void {
    if (!parts || !isWholeAndGreen(side)) return;
    this.write((cache) => {
      cache.writeSide(measurementKey(parts), maskFields(side, this.mask));
    });
  }

  longestFirst(prefix: string): string[] | undefined {
    if (!this.cache) return undefined;
    const timings = [...this.cache.readTimings(prefix)];
    timings.sort(([, shorter], [, longer]) => longer - shorter);
    return timings.map(([file]) => file);
  }

  keepTimings(prefix: string, seconds: Map<string, number>): void {
    this.write((cache) => {
      cache.writeTimings(prefix, seconds);
    });
  }

  private write(change: (cache: Cache) => void): void {
    try {
      if (this.cache) change(this.cache);
    } catch (error) {
      const [reason] = messageOf(error).split(',');
      this.notes.add(
        `\`cache-dir\` could not be written: ${reason}. ` +
          'Name a directory that the job may write to.',
      );
    }
  }
}
