// The checks and loose logs of one package, as one side.
import { dirname } from 'node:path';
import { mergeSides } from '../compare/merge-sides.js';
import { labelled } from '../compare/packages.js';
import { groupBy, groupsOf, unique } from '../shared/collections.js';
import type { Side } from '../shared/model.js';
import { fromRepositoryRoot } from '../shared/repository-paths.js';
import { readCheck } from './check/directory.js';
import type { Package } from './check/packages.js';
import { belongsToScript, hasFailedTest } from './check/scripts.js';
import { testDirOf } from './check/test-dir.js';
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

async function readSuite(found: Found[], sources: Sources): Promise<Logged> {
  const parts: Logged[] = [];
  for (const check of found.filter(({ kind }) => kind === 'check')) {
    parts.push(await readCheck(check, sources));
  }
  const logs = found.filter(({ kind }) => kind === 'log');
  for (const together of groupsOf(logs, ({ path }) => dirname(path))) {
    parts.push(readDirectory(together, sources));
  }
  const sides = parts.map(({ side }) => side);
  return { side: mergeSides(sides, 'repeats'), errors: parts.flatMap(({ errors }) => errors) };
}

/** Checks with another `--test-dir` ran other tests, though their groups have the same names. */
export async function readLogs(found: Found[], { prefix = '', sources }: Package): Promise<Logged> {
  const byTestDir = groupBy(found, testDirOf);
  const sides: Side[] = [];
  const errors: string[] = [];
  for (const [dir, together] of byTestDir) {
    const { side, errors: own } = await readSuite(together, sources.withTestsIn(dir));
    const isBesideOthers = byTestDir.size > 1 && dir !== sources.testDir;
    sides.push(isBesideOthers ? { ...labelled(side, dir), problems: side.problems } : side);
    errors.push(...own);
  }
  return { side: fromRepositoryRoot(prefix, mergeSides(sides, 'shares')), errors: unique(errors) };
}
