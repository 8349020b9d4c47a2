// testthat's check, progress and summary reporters, from 3.0 on.
import { posix } from 'node:path';
import { catchFailures } from '../../messages/catch.js';
import type { Collected, Reader } from './reader.js';

const HEADING =
  /^(?:[─-]{2} )?(?:\d+\. )?(Failure|Error|Warning)(?: \((?:\?\?\?|@?'?(.{1,500}?)[:#](\d+)(?::\d+)?'?)\))?: (.*)$/;
const SECTION =
  /^(?:[═=]{2}|[─-]{2}) (Skipped(?: tests)?|Warnings|Failed(?: tests)?|Snapshots|Results|DONE|testthat results)\b/;
const TOTALS = /^\[ FAIL (\d+) \| WARN \d+ \| SKIP (\d+) \| PASS (\d+) \]/;
const SKIP_REASON = /^[•●*] (.*)$/;

interface Issue {
  type: string;
  name: string;
  file?: string;
  line?: number;
  message: string[];
}

function withoutRule(text: string): string {
  let end = text.length;
  while (text[end - 1] === '─' || text[end - 1] === '-') end--;
  return (text[end - 1] === ' ' ? text.slice(0, end) : text).trim();
}

export function testthatReader(collected: Collected): Reader {
  let issues: Issue[] = [];
  let current: Issue | undefined;
  let skips: string[][] = [];
  let inSkips = false;
  let totals: number[] | undefined;

  const find = (file: string, line: number): ReturnType<typeof collected.sources.find> =>
    collected.sources.findTest(
      file,
      line,
      file.startsWith('src/') ? [''] : [collected.namedDir ?? 'tests/testthat', 'tests'],
    );

  function report(group: string, { type, name, file, line = 0, message }: Issue): void {
    const trace = message.indexOf('Backtrace:');
    const deeper =
      trace < 0
        ? undefined
        : message.findLast((text) => / at \S+:\d+/.test(text))?.replace(/.* at /, '');
    const text = [...(trace < 0 ? message : message.slice(0, trace))]
      .join('\n')
      .trimEnd()
      .split('\n');
    if (deeper !== undefined && !deeper.startsWith(`${file}:${line}`))
      text.push(`Raised at ${deeper}.`);
    const level = type === 'Warning' ? 'warning' : 'error';
    const compiled = text[0] === 'C++ unit tests:' ? catchFailures(text) : [];
    const located = compiled.map((failure) =>
      collected.problem(
        level,
        failure.title,
        collected.sources.find(failure.file, failure.line, ['src']),
        [failure.message],
      ),
    );
    const own = collected.problem(
      level,
      name,
      file === undefined ? {} : find(file, line),
      text,
      file && `${file}:${line}`,
    );
    for (const problem of located.length > 0 && located.every((found) => found.file)
      ? located
      : [own]) {
      if (level === 'warning') collected.warnings.push(problem);
      else collected.fail(group, problem, name);
    }
  }

  function reportSkips(group: string, total: number): void {
    let left = total;
    for (const entry of skips.map((lines) => lines.join(' '))) {
      const [, reason = entry, count = 1, list = ''] =
        /^(.*?) \((\d+)\)(?::(.*))?$/.exec(entry) ?? [];
      const places = [...list.matchAll(/'([^']{1,500}?):(\d+)(?::\d+)?'/g)];
      for (let index = 0; index < Number(count); index++, left--) {
        const [, file, line] = places[index] ?? [];
        collected.skip(group, reason, file === undefined ? {} : find(file, Number(line)));
      }
    }
    for (; left > 0; left--) collected.skip(group, 'The log gives no reason', {});
  }

  function flush(): void {
    const [failed = 0, skipped = 0, passed = 0] = totals ?? [];
    // A test may print something that looks like a heading.
    issues = issues.filter(({ type, file }) =>
      totals ? failed > 0 || type === 'Warning' : file !== undefined,
    );
    if (issues.length === 0 && !totals) return;
    const first = issues
      .map(({ file = '', line = 0 }) =>
        file.startsWith('src/') ? undefined : find(file, line).file,
      )
      .find(Boolean);
    const group = collected.group(
      'testthat',
      first === undefined ? (collected.namedDir ?? 'tests/testthat') : posix.dirname(first),
      passed,
    );
    for (const issue of issues) report(group, issue);
    reportSkips(group, skipped);
    if (failed > 0 && issues.every(({ type }) => type === 'Warning')) {
      collected.fail(
        group,
        collected.problem('error', 'testthat', {}, [
          `testthat counted ${failed} failures, but the log does not show them.`,
        ]),
      );
    }
    [issues, skips, current, totals, inSkips] = [[], [], undefined, undefined, false];
  }

  return {
    flush,
    line(text) {
      const heading = HEADING.exec(text);
      const counts = TOTALS.exec(text)?.slice(1).map(Number);
      // Without a rule or a place, "Error: …" is R's own message.
      if (heading && (heading[2] !== undefined || /^[─-]/.test(text))) {
        const [, type = '', file, line, name = ''] = heading;
        collected.spend();
        issues.push(
          (current = { type, name: withoutRule(name), file, line: Number(line), message: [] }),
        );
        inSkips = false;
      } else if (counts) {
        // The totals are printed before the problems and again after them; other totals are of the next run.
        if (totals && totals.join() !== counts.join()) flush();
        [totals, current, inSkips] = [counts, undefined, false];
      } else if (SECTION.test(text)) {
        [current, inSkips] = [undefined, text.includes('Skipped tests')];
      } else if (inSkips && text !== '') {
        if (SKIP_REASON.test(text)) {
          collected.spend();
          skips.push([]);
        }
        collected.append(skips.at(-1) ?? [], text.replace(SKIP_REASON, '$1').trim());
      } else if (
        current &&
        (/^─{20}/.test(text) || (/^-{20}/.test(text) && current.message[0] !== 'C++ unit tests:'))
      ) {
        current = undefined;
      } else if (current) collected.append(current.message, text);
    },
  };
}
