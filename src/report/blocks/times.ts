// Where the time went.
import { slowdowns } from '../../compare/slower.js';
import { groupBy, totalSeconds } from '../../shared/collections.js';
import type { Run, Test } from '../../shared/model.js';
import { entryFile } from '../../shared/repository-paths.js';
import {
  type Block,
  type Detail,
  fold,
  type Inline,
  limited,
  prose,
  type Row,
} from '../document.js';
import { quoted } from './test-changes.js';

const SLOW_SECONDS = 3;
const MOST_SLOWEST = 5;
const MOST_TIMED_TESTS = 10;

export const secondsText = (seconds: number): string => `${seconds.toFixed(seconds < 1 ? 2 : 1)} s`;

/** The longest first. */
export function fileTimes({ head, fileSeconds = [] }: Run): [string, number][] {
  const times = new Map(fileSeconds);
  for (const [file, tests] of groupBy(head.tests, entryFile)) {
    const total = totalSeconds(tests);
    if (file !== undefined && total > 0 && !times.has(file)) times.set(file, total);
  }
  return [...times].sort(([, shorter], [, longer]) => longer - shorter);
}

export function testText({ name, file, line }: Test): Inline[] {
  if (file === undefined) return [quoted(name)];
  return [quoted(name), ' (', { place: { file, line }, show: 'all' }, ')'];
}

export const timeHeading = ({ isTimedUnderCovr }: Run): string =>
  isTimedUnderCovr ? 'Time under covr' : 'Time';

function table(head: string[], rows: Row[], { items }: Detail): Block[] {
  const shown = rows.slice(0, Math.min(items, MOST_SLOWEST));
  return shown.length > 0 ? [{ head, rows: shown }] : [];
}

export const secondsOf = ({ seconds = 0 }: Test): number => seconds;

/** A script's time is that of its file. */
export function slowestTests({ head }: Run): Test[] {
  const timed = head.tests.filter((test) => test.kind !== 'script' && secondsOf(test) > 0);
  return timed.sort((a, b) => secondsOf(b) - secondsOf(a)).slice(0, MOST_TIMED_TESTS);
}

export function slowestBlocks(run: Run, detail: Detail): Block[] {
  if (detail.hasTimeSection) return [];
  const tests = slowestTests(run)
    .filter((test) => secondsOf(test) >= SLOW_SECONDS)
    .map((test): Row => [testText(test), [secondsText(secondsOf(test))]]);
  const files = fileTimes(run)
    .filter(([, seconds]) => seconds >= SLOW_SECONDS)
    .map(([file, seconds]): Row => [[{ place: { file }, show: 'path' }], [secondsText(seconds)]]);
  return [
    ...table(['Slowest tests', timeHeading(run)], tests, detail),
    ...table(['Slowest files', timeHeading(run)], files, detail),
  ];
}

export function slowerBlocks(run: Run, detail: Detail): Block[] {
  return limited(slowdowns(run), detail, (shown) =>
    shown.map(({ test, before, now }) => {
      const times = ` took ${secondsText(now)}, up from ${secondsText(before)} at the base.`;
      return { paragraph: [{ strong: 'Slower:' }, ' ', ...testText(test), times] };
    }),
  );
}

export function waitBlocks({ waits = [] }: Run, detail: Detail): Block[] {
  const blocks = limited(waits, detail, (shown) => [{ list: shown.map(prose) }]);
  return fold('What took extra time', blocks, detail, 'never');
}
