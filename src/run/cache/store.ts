// What this run takes from the cache and leaves in it.
import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { CachePlace } from '../../input/surroundings.js';
import type { Side } from '../../shared/model.js';
import { type Mask, maskFields } from '../../shared/text/secrets.js';
import { reasonOf } from '../../shared/user-error.js';
import { Cache } from './directory.js';
import { type KeyParts, keysToLookFor, measurementKey } from './key.js';

// After this the base is built, in case its entry does not come.
const PATIENCE_MS = 3000;

/** One bad run must not be compared with again and again. */
function isWholeAndGreen({ coverage, cutShort, tests }: Side): boolean {
  const isGreen = tests.every(({ status }) => status !== 'failed');
  return coverage !== undefined && cutShort.length === 0 && isGreen;
}

/** Without a place it finds nothing and keeps nothing. */
export class Store {
  /** What went wrong with writing. */
  readonly notes = new Set<string>();
  private readonly kept = new Set<string>();
  private readonly cache?: Cache;

  constructor(
    private readonly place: CachePlace | undefined,
    private readonly mask: Mask,
  ) {
    if (place) this.cache = new Cache(place.dir);
  }

  /** Asks the service for an entry. One that comes after this has returned can still be found. */
  async request(parts: KeyParts): Promise<void> {
    const { cache, place } = this;
    const remote = place?.remote;
    if (!parts.tree || !remote || !cache) return;
    const restoring = keysToLookFor(parts).map((key) => remote.restore(cache.pathOfSide(key)));
    await Promise.race([Promise.all(restoring), sleep(PATIENCE_MS, undefined, { ref: false })]);
  }

  /** Tells the service that an entry is still wanted. If it has it, `keep` need not save it. */
  refresh(parts: KeyParts): void {
    const { cache, place } = this;
    if (!parts.tree || !cache) return;
    const key = measurementKey(parts);
    void place?.remote?.restore(cache.pathOfSide(key)).then(() => {
      if (existsSync(cache.pathOfSide(key))) this.kept.add(key);
    });
  }

  get isInUse(): boolean {
    return this.place !== undefined;
  }

  find(parts: KeyParts): Side | undefined {
    const { cache } = this;
    if (!parts.tree || !cache) return undefined;
    const sides = keysToLookFor(parts).flatMap((key) => cache.readSide(key) ?? []);
    return sides[0];
  }

  keep(parts: KeyParts, side: Side): void {
    if (!parts.tree || !isWholeAndGreen(side)) return;
    this.write((cache) => {
      const key = measurementKey(parts);
      if (this.kept.has(key)) return;
      this.kept.add(key);
      cache.writeSide(key, maskFields(side, this.mask));
      this.place?.remote?.save(cache.pathOfSide(key));
    });
  }

  longestFirst(prefix: string): string[] | undefined {
    const timings = [...(this.cache?.readTimings(prefix) ?? [])];
    if (timings.length === 0) return undefined;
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
      if (!this.place?.isChosen) return;
      const reason = reasonOf(error);
      this.notes.add(
        `\`cache-dir\` could not be written: ${reason}. ` +
          'Name a directory that the job may write to.',
      );
    }
  }
}
