// Checks and loose logs, of one package or of several, as one side.
import { dirname } from 'node:path';
import { mergeSides } from '../compare/merge-sides.js';
import { groupsOf } from '../shared/collections.js';
import type { Problem, Side } from '../shared/model.js';
import { fromRepositoryRoot } from '../shared/repository-paths.js';
import { readCheck } from './check/directory.js';
import type { Package } from './check/packages.js';
import { belongsToScript, hasFailedTest } from './check/scripts.js';
import type { Found } from './found.js';
import { readLines } from './log-lines.js';
import type { Sources } from './source-finder.js';
import { readTestLog } from './test-log.js';

interface Logged {
  side: Side;
  errors: string[];
}

/** The logs in one directory are of different scripts, so their counts add up. */
function readDirectory(logs: Found[], sources: Sources): Logged {
  const read = ({ path, source }: Found): Side => readTestLog(readLines(path), source, sources);
  const own = logs.filter(({ path }) => belongsToScript(path, sources));
  const sides = own.map(read);
  // Without a check's verdict, a log of no script is left out only beside a failure.
  const others = sides.some(hasFailedTest) ? [] : logs.filter((log) => !own.includes(log));
  return { side: mergeSides([...sides, ...others.map(read)], 'shares'), errors: [] };
}

async function readPackage(found: Found[], { prefix = '', sources }: Package): Promise<Logged> {
  const parts: Logged[] = [];
  for (const check of found.filter(({ kind }) => kind === 'check')) {
    parts.push(await readCheck(check, sources));
  }
  const logs = found.filter(({ kind }) => kind === 'log');
  for (const together of groupsOf(logs, ({ path }) => dirname(path))) {
    parts.push(readDirectory(together, sources));
  }
  const sides = parts.map(({ side }) => side);
  return {
    side: fromRepositoryRoot(prefix, mergeSides(sides, 'repeats')),
    errors: parts.flatMap(({ errors }) => errors),
  };
}

/** Keeps the groups of two packages apart, and says whose a problem is that has no file. */
function labelled(side: Side, name: string | undefined): Side {
  if (name === undefined) return side;
  const withName = (problem: Problem): Problem =>
    problem.file === undefined ? { ...problem, message: `${name}: ${problem.message}` } : problem;
  return {
    ...side,
    groups: side.groups.map((group) => ({ ...group, name: `${name}/${group.name}` })),
    tests: side.tests.map((test) => ({ ...test, group: `${name}/${test.group}` })),
    problems: side.problems.map(withName),
  };
}

export async function readLogs(byPackage: Map<Package, Found[]>): Promise<Logged> {
  const sides: Side[] = [];
  const errors: string[] = [];
  for (const [owner, found] of byPackage) {
    const logged = await readPackage(found, owner);
    sides.push(byPackage.size > 1 ? labelled(logged.side, owner.name) : logged.side);
    errors.push(...logged.errors);
  }
  return { side: mergeSides(sides, 'shares'), errors };
}
