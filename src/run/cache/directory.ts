// The cache's files: measurements of a base, and each test file's time. A damaged one is a miss.
import { randomUUID } from 'node:crypto';
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import * as v from 'valibot';
import {
  failureKeyOf,
  FORMAT_VERSION,
  type Problem,
  type Side,
  sideSchema,
  withFailureKey,
} from '../../shared/model.js';
import { digest } from './key.js';

const MOST_ENTRIES = 20;
const MOST_BYTES = 200 * 1024 * 1024;
const MOST_TIMINGS = 10_000;
const ENTRY_NAME = /^(base|timings)-[0-9a-f]{64}\.json\.gz$/;

/** A test file, and its seconds. */
const timingsSchema = v.array(v.tuple([v.string(), v.number()]));

type CacheKind = 'base' | 'timings';

function onlyFailureKeys(problems: Problem[]): Problem[] {
  const keyed = problems.filter((problem) => failureKeyOf(problem) !== undefined);
  return keyed.map((problem) =>
    withFailureKey({ level: problem.level, title: '', message: '' }, failureKeyOf(problem)),
  );
}

export class Cache {
  constructor(private readonly dir: string) {}

  readSide(key: string): Side | undefined {
    return this.read('base', key, sideSchema);
  }

  /** A message could hold anything that a test printed, so only its failure key is kept. */
  writeSide(key: string, side: Side): void {
    const tests = side.tests.map((test) => ({ ...test, problems: onlyFailureKeys(test.problems) }));
    this.write('base', key, { ...side, problems: onlyFailureKeys(side.problems), tests });
  }

  pathOfSide(key: string): string {
    return this.pathOf('base', key);
  }

  readTimings(name: string): Map<string, number> {
    return new Map(this.read('timings', digest(name), timingsSchema));
  }

  writeTimings(name: string, timings: Map<string, number>): void {
    const all = new Map([...this.readTimings(name), ...timings]);
    this.write('timings', digest(name), [...all].slice(-MOST_TIMINGS));
  }

  private pathOf(kind: CacheKind, key: string): string {
    return join(this.dir, `${kind}-${key}.json.gz`);
  }

  private read<T>(kind: CacheKind, key: string, data: v.GenericSchema<unknown, T>): T | undefined {
    const path = this.pathOf(kind, key);
    const schema = v.object({ version: v.literal(FORMAT_VERSION), key: v.literal(key), data });
    try {
      const text = gunzipSync(readFileSync(path), { maxOutputLength: MOST_BYTES }).toString();
      const entry = v.parse(schema, JSON.parse(text));
      utimesSync(path, new Date(), new Date());
      return entry.data;
    } catch {
      return undefined;
    }
  }

  private write(kind: CacheKind, key: string, data: unknown): void {
    mkdirSync(this.dir, { recursive: true });
    const temporary = join(this.dir, `${randomUUID()}.tmp`);
    try {
      writeFileSync(temporary, gzipSync(JSON.stringify({ version: FORMAT_VERSION, key, data })));
      renameSync(temporary, this.pathOf(kind, key));
    } finally {
      rmSync(temporary, { force: true });
    }
    this.prune();
  }

  /** Drops the entries that were used longest ago. Other files are not ours, and stay. */
  private prune(): void {
    const names = readdirSync(this.dir).filter((name) => ENTRY_NAME.test(name));
    const entries = names.map((name) => {
      const path = join(this.dir, name);
      return { path, stats: statSync(path) };
    });
    entries.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs);
    let bytes = 0;
    for (const [index, { path, stats }] of entries.entries()) {
      bytes += stats.size;
      const isSurplus = index >= MOST_ENTRIES || (index > 0 && bytes > MOST_BYTES);
      if (isSurplus) rmSync(path, { force: true });
    }
  }
}
