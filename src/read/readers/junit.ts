// The file of testthat's JunitReporter, which has one case for each expectation.
import { parse } from 'junit2json';
import * as v from 'valibot';
import type { Place } from '../../shared/model.js';
import { type Collected, problemOf } from './reader.js';
import { testsNamedIn } from './test-definitions.js';
import { withoutBacktrace } from './testthat-lines.js';

const PLACE = /^'?(.+?):(\d{1,9})(?::\d+)?'?\)$/;
const LONGEST_FIELD = 500;

// The parser gives a number for text that looks like one.
const text = v.optional(v.pipe(v.union([v.string(), v.number()]), v.transform(String)), '');
const details = v.optional(v.array(v.object({ message: text, inner: text })), []);
const caseSchema = v.object({
  name: text,
  failure: details,
  error: details,
  skipped: details,
  'system-out': v.optional(v.unknown()),
});
const fileSchema = v.object({
  testsuite: v.array(v.object({ testcase: v.optional(v.array(caseSchema), []) })),
});

export type JunitCase = v.InferOutput<typeof caseSchema>;

/** None if it is another kind of XML, or broken: the script's own log has the verdict. */
export async function parseJunit(xml: string): Promise<JunitCase[]> {
  if (!xml.includes('<testsuites')) return [];
  const parsed = v.safeParse(fileSchema, await parse(xml).catch(() => undefined));
  return parsed.success ? parsed.output.testsuite.flatMap(({ testcase }) => testcase) : [];
}

/** A message ends with its place in brackets. */
function split(message: string): { said: string; file?: string; line: number } {
  const start = message.lastIndexOf(' (');
  const [, file, line] = PLACE.exec(message.slice(start + 2).slice(0, LONGEST_FIELD)) ?? [];
  if (start < 0 || file === undefined) return { said: message, line: 0 };
  return { said: message.slice(0, start), file, line: Number(line) };
}

const lettersOf = (name: string): string => name.replace(/[^A-Za-z0-9]/g, '');

/** The reporter puts underscores for most characters, so the source has the true name. */
function descriptionOf(name: string, { file, line = 0 }: Place, { sources }: Collected): string {
  const tests = file === undefined ? [] : testsNamedIn(file, sources);
  const around = tests.findLast((test) => test.line <= line);
  return around && lettersOf(around.name) === lettersOf(name) ? around.name : name;
}

export function collectJunit(cases: JunitCase[], dir: string, collected: Collected): void {
  const group = collected.group('testthat', dir);
  const find = (file: string | undefined, line: number): Place =>
    file === undefined ? {} : collected.sources.findTest(file, line, [dir]);

  for (const each of cases) {
    const [failure] = [...each.failure, ...each.error];
    const [skip] = each.skipped;
    if (failure) {
      collected.spend();
      const { said, file, line } = split(failure.message);
      const place = find(file, line);
      const name = descriptionOf(each.name.slice(0, LONGEST_FIELD), place, collected);
      const message = (failure.inner || said).split('\n');
      const lines = withoutBacktrace({ isWarning: false, name, file, line, message });
      collected.fail(group, problemOf('error', name, place, lines, file && `${file}:${line}`));
    } else if (skip) {
      const { said, file, line } = split(skip.message);
      collected.skip(
        group,
        said.replace(/^Reason: /, '').slice(0, LONGEST_FIELD),
        find(file, line),
      );
    } else if (each['system-out'] === undefined) {
      collected.group('testthat', dir, 1);
    }
  }
}
