import type { Place } from '../../model.js';
import { squeezed } from '../source-finder.js';
import { type Collected, dirOf, type Reader } from './reader.js';

const FAILED = /^-{5} FAILED\[\w+\]: (.{1,500})<(\d+)--(\d+)>$/;
const DETAIL = /^ ?(call|diff|info)\| ?(.*)$/;
const PROGRESS = /^(test.{0,200}?\.[rR])\.* +(\d+) tests(?: +OK| +(\d+) fails)?(.*)$/;
const FINISHED = /^[^:]{0,30}?\d(ms|s)\b/;

interface Failure {
  file: string;
  first: number;
  last: number;
  call: string[];
  message: string[];
}

export function tinytestReader(collected: Collected): Reader {
  const { sources } = collected;
  let failures: Failure[] = [];
  let current: Failure | undefined;
  /** The last progress line of each file. */
  let progress = new Map<string, { passes: number; rest: string }>();
  let stated: number | undefined;
  let error: string[] | undefined;

  const find = (file: string, line?: number): Place =>
    sources.findTest(file, line, ['inst/tinytest', 'tests/tinytest']);

  /** tinytest gives the lines of the whole statement, which may be a loop around several checks. */
  function placeOf({ file: name, first, last, call }: Failure): Place {
    const { file, line } = find(name, first);
    if (file === undefined || line === undefined) return { file };
    const span = { file, line, endLine: last };
    const code = call.join(' ');
    const checks = sources.matching(span, (text) => /\bexpect_\w+\s*\(/.test(text));
    const unnamed = code.replace(/([(,] *)(current|target|pattern|class|info) = /g, '$1');
    const start = /^[^,]*/.exec(unnamed)?.[0] ?? '';
    const sameCheck = sources.matching(span, (text) =>
      squeezed(text).includes(`${code.split('(')[0]}(`),
    );
    const exact = /^expect_/.test(code)
      ? (sources.lineOfCode(span, unnamed) ?? sources.lineOfCode(span, start))
      : undefined;
    return {
      file,
      line: exact ?? [sameCheck, checks].find(({ length }) => length === 1)?.[0] ?? line,
    };
  }

  function flush(): void {
    const [firstFile] = [...failures.map(({ file }) => file), ...progress.keys()];
    if (firstFile === undefined && stated === undefined) return;
    const passes = stated ?? [...progress.values()].reduce((total, file) => total + file.passes, 0);
    const group = collected.group(
      'tinytest',
      dirOf(find(firstFile ?? '')) ?? 'inst/tinytest',
      passes,
    );
    failures.forEach((failure, index) => {
      const name = failure.call.join(' ').slice(0, 120) || failure.file;
      collected.fail(
        group,
        collected.problem(
          'error',
          name,
          placeOf(failure),
          failure.message,
          `${failure.file}:${failure.first}`,
        ),
        index,
      );
    });
    for (const [file, { rest }] of progress) {
      const [, line, reason] = /\[Exited at #(\d+): (.*)\]/.exec(rest) ?? [];
      if (line)
        collected.skip(
          group,
          reason === undefined || reason === '' ? 'exit_file()' : reason,
          find(file, Number(line)),
          file,
        );
    }
    // An error ends the run in the middle of a file's progress line, and names no line.
    const [file = '', last] = [...progress].at(-1) ?? [];
    if (error && last && !FINISHED.test(last.rest))
      collected.fail(group, collected.problem('error', file, find(file), error, file));
    [failures, current, stated, error, progress] = [
      [],
      undefined,
      undefined,
      undefined,
      new Map<string, { passes: number; rest: string }>(),
    ];
  }

  return {
    flush,
    line(text) {
      const failed = FAILED.exec(text);
      const [, kind, detail = ''] = (current && DETAIL.exec(text)) ?? [];
      const [, file, count, fails = 0, rest = ''] = PROGRESS.exec(text) ?? [];
      const [, failing = 0, total] =
        /^Error: (\d+) out of (\d+) tests failed/.exec(text) ??
        /^()All ok, (\d+) results/.exec(text) ??
        [];
      if (failed) {
        collected.spend();
        failures.push(
          (current = {
            file: failed[1] ?? '',
            first: Number(failed[2]),
            last: Number(failed[3]),
            call: [],
            message: [],
          }),
        );
      } else if (current && kind) {
        if (kind === 'call') collected.append(current.call, detail.trim());
        collected.append(current.message, `${kind}| ${detail}`);
      } else if (file !== undefined) {
        if (!progress.has(file)) collected.spend();
        progress.set(file, { passes: Math.max(0, Number(count) - Number(fails)), rest });
        error = rest.includes('Error') ? [rest.slice(rest.indexOf('Error'))] : undefined;
      } else if (total !== undefined) stated = Math.max(0, Number(total) - Number(failing));
      else if (progress.size > 0 && /^Error\b/.test(text)) error = [text];
      else if (error && text.startsWith('  ')) collected.append(error, text);
    },
  };
}
