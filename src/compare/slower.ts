// Tests that have become much slower than they were at the base.
import { groupBy, keyOf, onlyOne } from '../shared/collections.js';
import { hasFailed, type Run, type Test } from '../shared/model.js';
import { entryFile } from '../shared/repository-paths.js';
import { LineMap } from './line-map.js';

export interface Slowdown {
  test: Test;
  before: number;
  now: number;
}

const TIMES = 3;
const SECONDS = 3;
// Shorter times are mostly noise.
const TELLING_SECONDS = 0.05;

/** A file with a failure has run again without covr, which is quicker. */
function comparable(tests: Test[]): Test[] {
  const repeated = new Set(tests.filter(hasFailed).map(entryFile));
  return tests.filter((test) => test.status === 'passed' && !repeated.has(entryFile(test)));
}

function timedOnBothSides({ base, head, changes = [] }: Run): Slowdown[] {
  const lineMap = new LineMap(changes);
  const atBase = groupBy(comparable(base?.tests ?? []), ({ file = '', name }) =>
    keyOf(lineMap.file(file), name),
  );
  const atHead = groupBy(comparable(head.tests), ({ file = '', name }) => keyOf(file, name));
  return [...atHead].flatMap(([key, tests]) => {
    const test = onlyOne(tests);
    const before = onlyOne(atBase.get(key) ?? [])?.seconds;
    if (test?.seconds === undefined || before === undefined) return [];
    return [{ test, before, now: test.seconds }];
  });
}

/** How much slower most tests are, which is the machine's doing. */
function paceOf(pairs: Slowdown[]): number {
  const telling = pairs.filter(({ before }) => before >= TELLING_SECONDS);
  if (telling.length < 2) return 1;
  const ratios = telling.map(({ before, now }) => now / before).sort((a, b) => a - b);
  return Math.max(1, ratios[Math.floor((ratios.length - 1) / 2)] ?? 1);
}

export function slowdowns(run: Run): Slowdown[] {
  const pairs = timedOnBothSides(run);
  const pace = paceOf(pairs);
  const slower = pairs.filter(({ before, now }) => {
    const expected = before * pace;
    return now >= expected * TIMES && now >= expected + SECONDS;
  });
  return slower.sort((a, b) => b.now - a.now);
}
