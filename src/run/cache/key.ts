// The name under which a measurement is kept. It stands for all that could change one.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { arch, platform } from 'node:os';
import { join } from 'node:path';
import type { Job } from '../../input/plan/plan.js';
import { unique } from '../../shared/collections.js';
import { FORMAT_VERSION } from '../../shared/model.js';
import { type Environment, isSecretName } from '../../shared/text/secrets.js';
import type { SourceHints } from '../build/source-hints.js';
import type { Suite } from '../suite/pass.js';

export interface KeyParts extends Pick<Suite, 'plan' | 'filter' | 'shard' | 'inspection'> {
  /** Stands for the package's files, and those that it reaches. Without it nothing is kept. */
  tree?: string;
  source: { prefix: string };
  hints: Pick<SourceHints, 'flags'>;
}

// Flags that frameworks read themselves, and settings that change results without being named.
const ALWAYS_READ = [
  'NOT_CRAN',
  'CI',
  'TZ',
  'LANG',
  'LC_ALL',
  'TESTTHAT_EDITION',
  'COVR_COVRIGNORE',
];

// These say which run this is. With one in the key, no other run would find the entry.
const NEW_IN_EACH_RUN =
  /^(GITHUB_(RUN_(ID|NUMBER|ATTEMPT)|(WORKFLOW_)?SHA|(TRIGGERING_)?ACTOR(_ID)?|EVENT_PATH|ACTION)|RUNNER_(NAME|TRACKING_ID)|HOSTNAME|INVOCATION_ID|JOURNAL_STREAM|CI_(JOB|PIPELINE)_ID|CI_COMMIT_SHA)$/;

export function digest(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}

/** Undefined if the directory is not a package. */
function versionAt(dir: string): string | undefined {
  try {
    const description = readFileSync(join(dir, 'DESCRIPTION'), 'latin1');
    return description.match(/^(Version|RemoteSha):.*/gm)?.join() ?? '';
  } catch {
    return undefined;
  }
}

function installedVersions(libraries: string[], except: string): string[] {
  const versions = new Map<string, string>();
  for (const library of libraries) {
    for (const name of readdirSync(library)) {
      if (name === except || versions.has(name)) continue;
      const version = versionAt(join(library, name));
      if (version !== undefined) versions.set(name, version);
    }
  }
  return [...versions].map(([name, version]) => `${name},${version}`).sort();
}

/** Of a secret only its presence counts, since a token is new in each job. */
function flagValues(names: string[], env: Environment): unknown[] {
  const sorted = unique([...ALWAYS_READ, ...names]).sort();
  return sorted.map((name) => [name, isSecretName(name) ? Boolean(env[name]) : env[name]]);
}

function jobFacts({ script, groups, declared, startsIn }: Job): unknown[] {
  const given = Object.entries(declared?.env ?? {});
  const variables = given.map(([name, value]) => [name, isSecretName(name) || value]);
  const facts = [script, groups, declared?.dir, declared?.framework, variables];
  return startsIn === undefined ? facts : [...facts, startsIn];
}

function keyWith(parts: KeyParts, env: Environment): string {
  const { plan, inspection } = parts;
  const facts = [
    FORMAT_VERSION,
    parts.tree,
    parts.source.prefix,
    plan.jobs.map(jobFacts),
    plan.groups.filter(({ skipped }) => skipped).map(({ name }) => name),
    flagValues(parts.hints.flags, env),
    parts.filter,
    parts.shard,
    inspection.rVersion,
    [platform(), arch(), inspection.system].join(),
    installedVersions(inspection.libraries, inspection.package),
  ];
  if (inspection.covrOptions !== undefined) facts.push(inspection.covrOptions);
  return digest(facts);
}

export function measurementKey(parts: KeyParts): string {
  const variables = Object.entries(parts.inspection.env);
  const steady = variables.filter(([name]) => !NEW_IN_EACH_RUN.test(name));
  return keyWith(parts, Object.fromEntries(steady));
}

/** With the key that earlier releases gave it, which had every variable that the code reads. */
export function keysToLookFor(parts: KeyParts): string[] {
  const key = measurementKey(parts);
  const hasOther = parts.hints.flags.some((name) => NEW_IN_EACH_RUN.test(name));
  return hasOther ? unique([key, keyWith(parts, parts.inspection.env)]) : [key];
}
