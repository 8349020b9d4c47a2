// `cache-dir`: measurements of a base, and how long each test file took. Anything damaged is a miss.
import { createHash, randomUUID } from 'node:crypto';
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
import { unique } from '../collections.js';
import { FORMAT_VERSION, type Side, sideSchema } from '../model.js';
import { isSecretName } from '../text/secrets.js';
import type { Subject } from '../build/subject.js';

const MOST_ENTRIES = 20;
const MOST_BYTES = 200 * 1024 * 1024;
const ENTRY_NAME = /^(base|timings)-[0-9a-f]{64}\.json\.gz$/;
// Flags that frameworks read themselves, and settings that change results without being named in the tests.
const ALWAYS_READ = [
  'NOT_CRAN',
  'CI',
  'TZ',
  'LANG',
  'LC_ALL',
  'TESTTHAT_EDITION',
  'COVR_COVRIGNORE',
];

const digest = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex');

function installedVersions({ inspection }: Subject): string[] {
  const versions = new Map<string, string>();
  for (const library of inspection.libraries) {
    for (const name of readdirSync(library).filter(
      (other) => other !== inspection.package && !versions.has(other),
    )) {
      try {
        versions.set(
          name,
          readFileSync(join(library, name, 'DESCRIPTION'), 'latin1')
            .match(/^(Version|RemoteSha):.*/gm)
            ?.join() ?? '',
        );
      } catch {
        // Not a package.
      }
    }
  }
  return [...versions].map((entry) => entry.join()).sort();
}

/** Stands for all that could change a measurement. Of a secret only its presence counts, since a token is new in each job. */
export function measurementKey(subject: Subject, tree: string, system: string): string {
  const { inspection, plan, config, hints, prefix } = subject;
  const flags = unique([...ALWAYS_READ, ...hints.flags])
    .sort()
    .map((name) => {
      const value = inspection.env[name];
      return [name, isSecretName(name) ? Boolean(value) : value];
    });
  const variables = (env: Record<string, string> = {}): unknown[] =>
    Object.entries(env).map(([name, value]) => [name, isSecretName(name) || value]);
  const jobs = plan.jobs.map(({ script, groups, declared }) => [
    script,
    groups,
    declared?.dir,
    declared?.framework,
    variables(declared?.env),
  ]);
  const skipped = plan.groups.filter((group) => group.skipped).map(({ name }) => name);
  return digest([
    FORMAT_VERSION,
    tree,
    prefix,
    jobs,
    skipped,
    flags,
    config.filter,
    config.shard,
    inspection.rVersion,
    system,
    installedVersions(subject),
  ]);
}

export class Cache {
  constructor(private readonly dir: string) {}

  readSide(key: string): Side | undefined {
    return this.read('base', key, sideSchema);
  }

  /** Messages are not needed of a base, and could hold anything that a test printed. */
  writeSide(key: string, side: Side): void {
    this.write('base', key, {
      ...side,
      problems: [],
      tests: side.tests.map((test) => ({ ...test, problems: [] })),
    });
  }

  readTimings(name: string): Map<string, number> {
    return new Map(this.read('timings', digest(name), v.array(v.tuple([v.string(), v.number()]))));
  }

  writeTimings(name: string, timings: Map<string, number>): void {
    this.write(
      'timings',
      digest(name),
      [...new Map([...this.readTimings(name), ...timings])].slice(-10_000),
    );
  }

  private pathOf(kind: string, key: string): string {
    return join(this.dir, `${kind}-${key}.json.gz`);
  }

  private read<T>(kind: string, key: string, schema: v.GenericSchema<unknown, T>): T | undefined {
    try {
      const path = this.pathOf(kind, key);
      const text = gunzipSync(readFileSync(path), { maxOutputLength: MOST_BYTES }).toString();
      const { data } = v.parse(
        v.object({ version: v.literal(FORMAT_VERSION), key: v.literal(key), data: schema }),
        JSON.parse(text),
      );
      utimesSync(path, new Date(), new Date());
      return data;
    } catch {
      return undefined;
    }
  }

  private write(kind: string, key: string, data: unknown): void {
    mkdirSync(this.dir, { recursive: true });
    const temporary = join(this.dir, `${randomUUID()}.tmp`);
    writeFileSync(temporary, gzipSync(JSON.stringify({ version: FORMAT_VERSION, key, data })));
    renameSync(temporary, this.pathOf(kind, key));
    this.prune();
  }

  /** Drops the entries that were used longest ago. Other files are not ours, and stay. */
  private prune(): void {
    const entries = readdirSync(this.dir)
      .filter((name) => ENTRY_NAME.test(name))
      .map((name) => join(this.dir, name))
      .map((path) => ({ path, stats: statSync(path) }))
      .sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs);
    let bytes = 0;
    entries.forEach(({ path, stats }, index) => {
      bytes += stats.size;
      if (index >= MOST_ENTRIES || (index > 0 && bytes > MOST_BYTES)) rmSync(path, { force: true });
    });
  }
}
