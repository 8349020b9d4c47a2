// Inputs and flags, checked once. Nothing else reads them.
import { resolve } from 'node:path';
import { FAIL_ON, type Gates } from '../../shared/model/gates.js';
import { number, oneLine, quote, shorten } from '../../shared/text/words.js';
import { UserError } from '../../shared/user-error.js';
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
  wholeNumber,
} from './values.js';

export interface Config {
  directory: string;
  groups?: DeclaredGroup[];
  skipSlowGroups: 'pull-request' | 'true' | 'false';
  runSlowLabel: string;
  filter?: string;
  /** Test files and directories that the command line names. `filter` then matches just these. */
  namedTests?: string[];
  coverage: 'auto' | 'true' | 'false';
  base?: string;
  /** Absent if no faults are to be planted. */
  mutationMinutes?: number;
  crossTest: 'auto' | 'true' | 'false';
  gates: Gates;
  comment: 'true' | 'false' | 'problems';
  name: string;
  /** The input as it was given. Unlike `name`, it has all that tells a matrix's jobs apart. */
  wholeName: string;
  checkRunId?: string;
  parallel: 'auto' | 'true' | 'false';
  shard?: Shard;
  timeoutMinutes: number;
  retries: number;
  cache: boolean;
  reportDir?: string;
  cacheDir?: string;
  results: string[];
  /** The lines of `accept-notes`, with their indentation. */
  acceptNotes: string[];
  token: string;
}

export type Inputs = (name: string) => string | undefined;

const MOST_RETRIES = 10;
const MUTATION_MINUTES = 2;
const LONGEST_INPUT = 65_536;
const LONGEST_NAME = 200;

function leavesOf(value: unknown): unknown[] {
  return value instanceof Object ? Object.values(value).flatMap(leavesOf) : [value];
}

/** The default name is the job's id, then its matrix as JSON, which is `null` outside a matrix. */
function readDefaultName(text: string): string | undefined {
  const match = /^(\S*) *(null|\{[^]*\})$/.exec(text);
  if (!match) return undefined;
  const [, job = '', matrix = ''] = match;
  try {
    const values = leavesOf(JSON.parse(matrix)).filter((value) => value !== null && value !== '');
    return values.length > 0 ? `${job} (${values.join(', ')})` : job;
  } catch {
    // It only looks like the default.
    return undefined;
  }
}

export function readName(text: string): string {
  const name = readDefaultName(text) ?? text;
  return shorten(oneLine(name), LONGEST_NAME) || 'tests';
}

function readCheckRunId(text: string): string | undefined {
  if (!/^\d*$/.test(text)) refuse('check-run-id', text, 'a number, or leave it out');
  return text || undefined;
}

function readFailOn(text: string): Gates['failOn'] {
  const words = list(text || 'failures').map((word) => keyword('fail-on', word, FAIL_ON));
  if (words.includes('never') && words.some((word) => word !== 'never')) {
    refuse('fail-on', text, '`never` alone, or leave it out');
  }
  return words;
}

/** Its gate turns it on. */
function readMutation(text: string, failOn: Gates['failOn']): number | undefined {
  if (/^[\d.]/.test(text)) return minutes('mutation', text);
  if (!/^(true|false|)$/i.test(text))
    refuse('mutation', text, '`true`, `false` or a number of minutes');
  return /^true$/i.test(text) || failOn.includes('lost-mutants') ? MUTATION_MINUTES : undefined;
}

/** git would take a leading dash for an option, and a colon for part of a refspec. */
function readBase(text: string): string | undefined {
  if (/^-|\s|:/.test(text)) refuse('base', text, 'a branch, a tag or a commit');
  return text || undefined;
}

function readAcceptNotes(text: string): string[] {
  const lines = text.split(/[\r\n]+/).map((line) => line.trimEnd());
  const entries = lines.filter((line) => line !== '');
  const empty = entries.find((line) => !/[^\s'"`‘’“”]/.test(line));
  if (empty !== undefined) refuse('accept-notes', empty, "a NOTE's text, as the log has it");
  return entries;
}

function untrimmedInput(inputs: Inputs, name: string): string {
  const value = (inputs(name) ?? '').replace(/^\ufeff/, '');
  if (value.length > LONGEST_INPUT) {
    throw new UserError(
      `${quote(name)} is too long. Keep it under ${number(LONGEST_INPUT)} characters.`,
    );
  }
  return value;
}

export function readConfig(inputs: Inputs, cwd: string): Config {
  const input = (name: string): string => untrimmedInput(inputs, name).trim();
  // The first word is the default.
  const choice = <T extends string>(name: string, words: readonly [T, ...T[]]): T =>
    keyword(name, input(name) || words[0], words);
  const path = (name: string): string | undefined =>
    input(name) ? resolve(cwd, forwardSlashes(input(name))) : undefined;

  const base = readBase(input('base'));
  const failOn = readFailOn(input('fail-on'));
  return {
    directory: path('working-directory') ?? cwd,
    groups: readGroups(untrimmedInput(inputs, 'groups')),
    skipSlowGroups: choice('skip-slow-groups', ['pull-request', 'true', 'false']),
    runSlowLabel: input('run-slow-label') || 'run-slow-tests',
    filter: input('filter') || undefined,
    coverage: choice('coverage', ['auto', 'true', 'false']),
    base,
    crossTest: choice('cross-test', ['auto', 'true', 'false']),
    mutationMinutes: readMutation(input('mutation'), failOn),
    gates: {
      failOn,
      minCoverage: percentage('min-coverage', input('min-coverage')),
      minPatchCoverage: percentage('min-patch-coverage', input('min-patch-coverage')),
    },
    comment: choice('comment', ['true', 'false', 'problems']),
    name: readName(input('name')),
    wholeName: input('name'),
    checkRunId: readCheckRunId(input('check-run-id')),
    parallel: choice('parallel', ['auto', 'true', 'false']),
    shard: shard('shard', input('shard')),
    timeoutMinutes: minutes('timeout', input('timeout') || '60'),
    retries: wholeNumber('retries', input('retries') || '0', MOST_RETRIES),
    reportDir: path('report-dir'),
    cache: choice('cache', ['true', 'false']) === 'true',
    cacheDir: path('cache-dir'),
    results: list(input('results')).map(forwardSlashes),
    acceptNotes: readAcceptNotes(untrimmedInput(inputs, 'accept-notes')),
    token: input('token'),
  };
}
