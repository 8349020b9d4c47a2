// Coverage by the user's covr: it installs an instrumented copy, waits while we run the tests, and adds up their traces.
import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { groupBy } from '../collections.js';
import type { FileCoverage } from '../model.js';
import { cleanText } from '../text/clean.js';
import type { Environment } from '../text/secrets.js';
import { lastLines, listOf, oneLine, quote, shorten } from '../text/words.js';
import { messageOf } from '../user-error.js';
import { buildLimitMs, buildVariables, prepareBuild } from './install.js';
import { reuseObjects } from './object-reuse.js';
import { describeExit } from '../system/platform.js';
import { forR, runTask } from './r-job.js';
import { contextOf, type Installation, type Subject } from './subject.js';

/** Coverage could not be measured. It costs that figure and nothing else. */
export class CoverageFault extends Error {}

export interface CovrSession {
  /** Resolves once the instrumented copy is installed. */
  ready: Promise<Installation>;
  /** Call it when the tests have ended. */
  finish(): Promise<FileCoverage[]>;
}

interface Table {
  filename: string[];
  functions: (string | null)[];
  value: number[];
}

interface CovrResult {
  rows?: Table & { line: number[] };
  spans?: Table & Record<'first_line' | 'first_byte' | 'last_line' | 'last_byte', number[]>;
  error?: string;
  brokenTraces?: string[];
  nocov?: string[];
}

function toFiles({ rows, spans }: CovrResult): FileCoverage[] {
  const byFile = (table?: Table): Map<string, number[]> =>
    groupBy(table?.filename.keys() ?? [], (row) => table?.filename[row] ?? '');
  const spansOf = byFile(spans);
  return [...byFile(rows)].map(([file, indices]) => ({
    // A file outside the package keeps its lines in the figure, under a name that is safe to store.
    file: forR(file).replace(/^(\/|[A-Za-z]:\/)|\.\.\//g, '_/'),
    rows: indices.map((row) => [
      rows?.line[row] ?? 1,
      rows?.functions[row] ?? '',
      rows?.value[row] ?? 0,
    ]),
    spans:
      spans &&
      spansOf
        .get(file)
        ?.map((row) => [
          spans.first_line[row] ?? 1,
          spans.first_byte[row] ?? 0,
          spans.last_line[row] ?? 1,
          spans.last_byte[row] ?? 0,
          spans.functions[row] ?? '',
          spans.value[row] ?? 0,
        ]),
  }));
}

function describeFault(
  { error = '', brokenTraces = [], nocov = [] }: CovrResult,
  prefix: string,
): string {
  if (brokenTraces.length > 0) {
    return `covr's trace ${listOf(brokenTraces.map(quote))} is broken. That happens when an R process is killed as it exits; let tests wait for the processes that they start`;
  }
  if (nocov.length > 0 && /range (start|end)|nocov/i.test(error)) {
    return `${listOf(nocov.map((file) => quote(prefix + file)))} has a \`# nocov start\` or \`# nocov end\` without its partner`;
  }
  return `covr stopped with ${quote(shorten(oneLine(cleanText(error)), 300))}. Run \`covr::package_coverage()\` to see more`;
}

export interface CovrOptions {
  /** Whether the result will be merged with others. */
  spans: boolean;
  /** A build of the same compiled code, which is worth waiting for. */
  twin?: Promise<Installation>;
}

export function startCovr(subject: Subject, options: CovrOptions): CovrSession {
  const { dir, source, library } = prepareBuild(subject);
  const signals = join(dir, 'signals');
  mkdirSync(signals);
  // covr has no option to leave the help pages out.
  const [man, aside] = [join(source, 'man'), join(dir, 'man')];
  if (!subject.hints.usesHelp && existsSync(man)) renameSync(man, aside);
  const settings = {
    source: forR(source),
    library: forR(library),
    signals: forR(signals),
    spans: options.spans,
  };
  let running = true;
  const expired = new AbortController();
  const inTime = async <T>(work: Promise<T>): Promise<T> => {
    const timer = setTimeout(() => {
      expired.abort();
    }, buildLimitMs(subject)).unref();
    return work.finally(() => {
      clearTimeout(timer);
    });
  };
  let gcov: Environment = {};
  const measure = async (): Promise<CovrResult> => {
    const twin = existsSync(join(source, 'src'))
      ? await options.twin?.catch(() => undefined)
      : undefined;
    if (twin) gcov = reuseObjects(twin.source, source);
    const context = contextOf(subject, { ...buildVariables(subject), ...gcov });
    const { result, exit } = await runTask('coverage', settings, {
      ...context,
      signal: AbortSignal.any([context.signal, expired.signal]),
    });
    return (
      result ?? {
        error: expired.signal.aborted
          ? 'it ran out of time'
          : `${describeExit(exit)}: ${lastLines(exit.stderr, 3)}`,
      }
    );
  };
  const outcome = measure()
    .catch((error: unknown): CovrResult => ({ error: messageOf(error) }))
    .finally(() => (running = false));

  const waitUntilReady = async (): Promise<Installation> => {
    // covr writes the second file just before it loads the package to wait, so tests need not wait for that too.
    const signs = [
      join(signals, 'ready'),
      join(library, `${subject.inspection.package}-commands.Rout`),
    ];
    while (running && !signs.some((sign) => existsSync(sign))) await sleep(20);
    if (!running) throw new CoverageFault(describeFault(await outcome, subject.prefix));
    if (existsSync(aside)) renameSync(aside, man);
    return { source, library, instrumented: true, env: { R_COVR: 'true', ...gcov } };
  };
  const ready = inTime(waitUntilReady());
  // Its failure is dealt with when its turn comes.
  ready.catch(() => undefined);
  return {
    ready,
    async finish() {
      writeFileSync(join(signals, 'done'), '');
      const result = await inTime(outcome);
      if (result.error !== undefined)
        throw new CoverageFault(describeFault(result, subject.prefix));
      return toFiles(result);
    },
  };
}

/** Adds which test file ran each line. A key of covr's is the file's name and the eight numbers of a source reference. */
export function withTestFiles(
  coverage: FileCoverage[],
  firstRuns: [string, string[]][],
): FileCoverage[] {
  const spans = firstRuns.flatMap(([test, keys]) =>
    keys.map((key) => {
      const parts = key.split(':');
      const [first = 0, , last = 0] = parts.splice(-8).map(Number);
      return { test, file: `R/${parts.join(':')}`, first, last };
    }),
  );
  const byFile = groupBy(spans, ({ file }) => file);
  return coverage.map((file) => {
    const testOf = new Map<number, string>();
    // The narrowest span is written last, as it says most about a line.
    for (const { test, first, last } of (byFile.get(file.file) ?? []).sort(
      (a, b) => b.last - b.first - (a.last - a.first),
    )) {
      for (let line = first; line <= last; line++) testOf.set(line, test);
    }
    return testOf.size === 0
      ? file
      : { ...file, ranBy: [...groupBy(testOf.keys(), (line) => testOf.get(line) ?? '')] };
  });
}
