// The loop of attempts without R: a function says how each test file does.
import { judge } from '../../../../src/report/report.js';
import {
  type Attempt,
  countsCoverage,
  type Facts,
  isOfHead,
  type Request,
} from '../../../../src/run/attempts/attempt.js';
import { next } from '../../../../src/run/attempts/next.js';
import { resolve } from '../../../../src/run/attempts/resolve.js';
import { sideOf } from '../../../../src/run/attempts/sides.js';
import { Collector } from '../../../../src/run/suite/collector.js';
import type { Test } from '../../../../src/shared/model.js';
import { aRun, aTest } from '../../../support/runs.js';

export const NAMES = ['a', 'b', 'c'];
export const fileOf = (name: string) => `tests/unit/${name}.R`;
const nameOf = (file: string) => file.slice('tests/unit/'.length, -'.R'.length);

export interface Moment {
  /** `yesterday` is the base when it was cached. */
  version: 'head' | 'base' | 'yesterday';
  hasCovr: boolean;
  name: string;
  /** The files that ran before it in the same pass. */
  before: string[];
  /** How often it has run in this version before. */
  time: number;
}

export interface World extends Partial<Facts> {
  /** Nothing for a pass, `skip`, or the message of a failure. */
  behave?: (moment: Moment) => string | undefined | false;
  isCached?: boolean;
  asking?: string[];
  cannotBuild?: (request: Request) => boolean;
  /** For a shard, the files that each version was dealt. */
  dealt?: Record<'head' | 'base', string[]>;
  /** The lines of `R/f.R` that each file runs, of 1 to 3. */
  lines?: (moment: Moment) => number[];
}

const PLAN = {
  groups: [{ name: 'unit', dir: 'tests/unit', scripts: ['tests/run.R'], seconds: 0, slow: false }],
  jobs: [{ script: 'tests/run.R', groups: ['unit'], role: 'runner' as const }],
  declared: false,
};

const FACTS: Facts = {
  coverage: true,
  hasSlowSide: false,
  base: 'changed',
  comparesSuites: true,
  changes: [{ from: 'R/other.R', to: 'R/other.R', hunks: [] }],
  prefix: '',
  retries: 0,
  warningsFail: false,
  isShard: false,
};

const MOST_ATTEMPTS = 100;

function testOf(name: string, outcome: string | undefined | false): Test {
  const file = fileOf(name);
  if (!outcome) return aTest(name, { file, checks: 2 });
  if (outcome === 'skip') return aTest(name, { file, status: 'skipped', reason: 'no tool' });
  const problem = { level: 'error' as const, file, line: 1, title: name, message: outcome };
  return aTest(name, { file, status: 'failed', problems: [{ ...problem, sign: outcome }] });
}

function attemptsIn(world: World) {
  const times = new Map<string, number>();
  return (request: Request, version: Moment['version']): Attempt => {
    const dealt = world.dealt?.[version === 'head' ? 'head' : 'base'];
    const own = request.side === 'sample' ? NAMES : (dealt ?? NAMES);
    const names = own.filter((name) => request.files?.includes(fileOf(name)) ?? true);
    const results = new Collector();
    results.reach('unit', 'tests/run.R', { dir: 'tests/unit', found: 3, matched: 3 });
    const ran = new Set<number>();
    for (const [index, name] of names.entries()) {
      const time = times.get(version + name) ?? 0;
      times.set(version + name, time + 1);
      const before = names.slice(0, index);
      const moment = { version, hasCovr: request.build === 'covr', name, before, time };
      results.tests.push(testOf(name, world.behave?.(moment)));
      results.fileGroups.set(fileOf(name), 'unit');
      const lines = world.lines?.(moment) ?? [];
      const keys = lines.map((line) => `f.R:${line}:1:${line}:9:1:9:${line}:${line}`);
      results.firstRuns.push({ testFile: fileOf(name), keys });
      for (const line of lines) ran.add(line);
    }
    const coverage = {
      file: 'R/f.R',
      rows: [1, 2, 3].map((line): [number, string, number] => [line, 'f', Number(ran.has(line))]),
      ranBy: [[fileOf('a'), [...ran]] as [string, number[]]],
    };
    const measured = { coverage: [coverage], spansByFile: new Map() };
    return {
      outcome: 'ran',
      request,
      suite: { plan: PLAN, askingFiles: world.asking ?? [], startingProcesses: [] },
      results,
      measured: countsCoverage(request) ? measured : undefined,
    };
  };
}

/** As in `base plain retry b`: the side, the build, the reason, and the files if not all. */
function stepText({ side, build, reason, files = [] }: Request) {
  return [side, build, reason, ...files.map(nameOf)].join(' ');
}

export function simulate(world: World) {
  const facts = { ...FACTS, isShard: world.dealt !== undefined, ...world };
  const attempt = attemptsIn(world);

  function perform(request: Request): Attempt {
    if (world.isCached && request.side === 'base' && request.reason === 'first') {
      const stored = sideOf([attempt({ ...request, build: 'covr' }, 'yesterday')], 'base', facts)!;
      return { outcome: 'cached', request, stored };
    }
    const version = isOfHead(request) ? 'head' : 'base';
    if (!world.cannotBuild?.(request)) return attempt(request, version);
    if (version === 'base' || request.build === 'covr') {
      return { outcome: 'not-built', request, why: 'it does not install' };
    }
    const suite = { plan: PLAN, askingFiles: [], startingProcesses: [] };
    const results = new Collector();
    results.tests.push({ ...testOf('installs', 'no'), kind: 'outside' });
    return { outcome: 'refused', request, suite, results };
  }

  const log: Attempt[] = [];
  for (let requests = next(log, facts); requests.length > 0; requests = next(log, facts)) {
    for (const request of requests) {
      const made = perform(request);
      log.push(made);
      if (made.outcome === 'not-built' || made.outcome === 'refused') break;
    }
    if (log.length > MOST_ATTEMPTS) throw new Error('The attempts do not end.');
  }

  const { head, base, baseSample, varying } = resolve(log, facts);
  const { changes, retries } = facts;
  const gates = { failOn: ['new-failures' as const] };
  const report = judge(aRun({ head, base, baseSample, varying, changes, retries, gates }));
  const made = log.filter(({ outcome }) => outcome !== 'cached');
  return { log, report, steps: made.map(({ request }) => stepText(request)) };
}
