// One script's output, as R CMD check saves it in a .Rout or .Rout.fail file.
import { posix } from 'node:path';
import { emptySide, type Group, SCRIPTS_GROUP, type Side } from '../model.js';
import { quote } from '../text/words.js';
import { UserError } from '../user-error.js';
import { catchFailures } from '../messages/catch.js';
import { Collected } from './readers/reader.js';
import { runitReader } from './readers/runit.js';
import { testitReader } from './readers/testit.js';
import { testthatReader } from './readers/testthat.js';
import { tinytestReader } from './readers/tinytest.js';
import type { Sources } from './source-finder.js';

const READERS = [testthatReader, testitReader, tinytestReader, runitReader];
const KEPT_LINES = 100;
const NAMES_DIRECTORY =
  /test_dir\((?:path *= *)?["']([^"']+)["']|test_pkg\((?:[^,()]*, *(?:dir *= *)?|dir *= *)["']([^"']+)["']/;

/** Follows R's echo through the script, to know which statement was running. */
class Echo {
  private next = 0;
  line?: number;
  seen = false;
  quits = false;

  constructor(private readonly script: string[]) {}

  /** Whether this line is R reading a new statement. */
  follow(text: string): boolean {
    const expected = this.script[this.next]?.trimEnd();
    const shown = text.trimEnd();
    // Output that lacks its newline stands before the prompt.
    const prompt =
      expected === undefined
        ? undefined
        : ['>', '+'].find((mark) => shown.endsWith(`${mark} ${expected}`.trimEnd()));
    if (prompt) this.next++;
    if (prompt === '>' && !/^\s*(#|$)/.test(expected ?? '')) this.line = this.next;
    // A message may quote lines that start with ">", so without the script only a call counts.
    const starts =
      prompt === '>' ||
      (this.next === 0 ? /^> [\w.:]+ *(\(|<-)/.test(text) : text.startsWith('> proc.time()'));
    this.seen ||= starts;
    if (starts || /^\+ /.test(text))
      this.quits = (this.quits && !starts) || /\b(q|quit)\(/.test(text);
    return starts;
  }
}

/** `inCheck` if it is read with the check's own log, which shows whether the scripts ran to their end. */
export function readTestLog(
  lines: Iterable<string>,
  source: string,
  sources: Sources,
  inCheck = false,
): Side {
  const name = posix.basename(source).replace(/\.Rout(\.fail)?$/i, '.R');
  const script = [name, name.replace(/R$/, 'r')]
    .map((file) => sources.find(file, undefined, ['tests']).file)
    .find(Boolean);
  const collected = new Collected(sources, source);
  const readers = READERS.map((reader) => reader(collected));
  const echo = new Echo(script === undefined ? [] : sources.lines(script));
  let last: string[] = [];
  let [hasBanner, sinks] = [false, false];
  for (const text of lines) {
    if (echo.follow(text)) for (const reader of readers) reader.flush();
    if (/^[>+] /.test(text)) {
      sinks ||= /\b(sink|source)\(/.test(text);
      const [, testthatDir, dir = testthatDir] = NAMES_DIRECTORY.exec(text) ?? [];
      if (dir !== undefined && !/^\/|\.\./.test(dir))
        collected.namedDir = posix.join('tests', dir).replace(/\/$/, '');
    }
    hasBanner ||= text === "Type 'q()' to quit R.";
    for (const reader of readers) reader.line(text);
    if (text.trim() !== '' && last.push(text) > 2 * KEPT_LINES) last = last.slice(-KEPT_LINES);
  }
  for (const reader of readers) reader.flush();

  const halted = last.slice(-5).includes('Execution halted');
  const failed = /\.fail$/i.test(source) || halted;
  const explained = [...collected.tests.values()].some(({ status }) => status === 'failed');
  const timed = last.slice(-10).some((text) => text.endsWith('> proc.time()'));
  // A script that leaves a sink open has no visible end.
  const ended =
    timed ||
    echo.quits ||
    (inCheck && sinks) ||
    (!hasBanner && (last.at(-1)?.trim() === '>' || (!echo.seen && collected.groups.size > 0)));
  if (!failed && !explained && !ended) {
    throw new UserError(
      `${quote(source)} ${last.length === 0 ? 'is empty' : 'is cut off before the end of its script'}, so it gives no verdict. Run the check again, and keep its whole output.`,
    );
  }

  const groups = [...collected.groups].map(([group, { framework, dir, passes }]): Group => ({
    name: group,
    framework,
    dir,
    scripts: [script ?? []].flat(),
    seconds: 0,
    unlistedPasses: passes,
  }));
  const side = {
    ...emptySide(),
    groups,
    tests: [...collected.tests.values()],
    problems: collected.warnings,
  };
  if (explained || (!failed && groups.length > 0)) return side;

  const start = last.findLastIndex((text) => text.startsWith('> '));
  const output = last.slice(Math.max(start, last.length - 40, 0));
  const compiled = catchFailures(last).map((failure) =>
    collected.problem('error', failure.title, sources.find(failure.file, failure.line, ['src']), [
      failure.message,
    ]),
  );
  const own = collected.problem(
    'error',
    name,
    { file: script, line: echo.line },
    output.length > 0 ? output : [`${source} is empty.`],
  );
  side.tests.push({
    group: SCRIPTS_GROUP,
    name,
    kind: 'script',
    file: script,
    status: failed ? 'failed' : 'passed',
    checks: 1,
    problems: !failed ? [] : compiled.length > 0 ? compiled : [own],
  });
  side.groups.push({ name: SCRIPTS_GROUP, scripts: [script ?? []].flat(), seconds: 0 });
  return side;
}
