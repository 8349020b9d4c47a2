// Inputs and flags, checked once. Nothing else reads them.
import { resolve } from 'node:path';
import { FAIL_ON, type Gates } from '../model.js';
import { number, oneLine, quote, shorten } from '../text/words.js';
import { UserError } from '../user-error.js';
import { type DeclaredGroup, readGroups } from './groups.js';
import {
  forwardSlashes,
  keyword,
  list,
  minutes,
  percentage,
  refuse,
  type Shard,
  shard,
} from './values.js';

export interface Config {
  directory: string;
  groups?: DeclaredGroup[];
  skipSlowGroups: 'pull-request' | 'true' | 'false';
  runSlowLabel: string;
  filter?: string;
  coverage: 'auto' | 'true' | 'false';
  base?: string;
  gates: Gates;
  comment: 'true' | 'false' | 'problems';
  name: string;
  parallel: 'auto' | 'true' | 'false';
  shard?: Shard;
  timeoutMinutes: number;
  cacheDir?: string;
  results: string[];
  token: string;
}

export type Inputs = (name: string) => string | undefined;

const LONGEST_INPUT = 65_536;

/** The default name is the job's id followed by its matrix as JSON, which is `null` outside a matrix. */
export function readName(text: string): string {
  const [, job, json] = /^(\S*) *(null|\{[^]*\})$/.exec(text) ?? [];
  const leaves = (value: unknown): unknown[] =>
    value instanceof Object ? Object.values(value).flatMap(leaves) : [value];
  let name = text;
  try {
    const values = leaves(JSON.parse(json ?? '')).filter((value) => value !== null && value !== '');
    name = values.length > 0 ? `${job ?? ''} (${values.join(', ')})` : (job ?? '');
  } catch {
    // Not the default, so it stands as written.
  }
  return shorten(oneLine(name), 200) || 'tests';
}

function readGates(input: (name: string) => string): Gates {
  const failOn = list(input('fail-on') || 'failures').map((word) =>
    keyword('fail-on', word, FAIL_ON),
  );
  if (failOn.includes('never') && failOn.some((word) => word !== 'never'))
    refuse('fail-on', input('fail-on'), '`never` alone, or leave it out');
  return {
    failOn,
    minCoverage: percentage('min-coverage', input('min-coverage')),
    minPatchCoverage: percentage('min-patch-coverage', input('min-patch-coverage')),
  };
}

export function readConfig(inputs: Inputs, cwd: string): Config {
  const untrimmed = (name: string): string => {
    const value = (inputs(name) ?? '').replace(/^\ufeff/, '');
    if (value.length > LONGEST_INPUT)
      throw new UserError(
        `${quote(name)} is too long. Keep it under ${number(LONGEST_INPUT)} characters.`,
      );
    return value;
  };
  const input = (name: string): string => untrimmed(name).trim();
  const choice = <T extends string>(name: string, words: readonly [T, ...T[]]): T =>
    keyword(name, input(name) || words[0], words);
  const path = (name: string): string | undefined =>
    input(name) ? resolve(cwd, forwardSlashes(input(name))) : undefined;
  if (/^-|\s|:/.test(input('base'))) refuse('base', input('base'), 'a branch, a tag or a commit');
  return {
    directory: path('working-directory') ?? cwd,
    groups: readGroups(untrimmed('groups')),
    skipSlowGroups: choice('skip-slow-groups', ['pull-request', 'true', 'false']),
    runSlowLabel: input('run-slow-label') || 'run-slow-tests',
    filter: input('filter') || undefined,
    coverage: choice('coverage', ['auto', 'true', 'false']),
    base: input('base') || undefined,
    gates: readGates(input),
    comment: choice('comment', ['true', 'false', 'problems']),
    name: readName(input('name')),
    parallel: choice('parallel', ['auto', 'true', 'false']),
    shard: shard('shard', input('shard')),
    timeoutMinutes: minutes('timeout', input('timeout') || '60'),
    cacheDir: path('cache-dir'),
    results: list(input('results')).map(forwardSlashes),
    token: input('token'),
  };
}
