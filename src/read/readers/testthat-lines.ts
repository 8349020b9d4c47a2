// The kinds of line that testthat's check, progress and summary reporters print, from 3.0 on.

const HEADING =
  /^(?:[─-]{2} )?(?:\d+\. )?(Failure|Error|Warning)(?: \((?:\?\?\?|@?'?(.{1,500}?)[:#](\d+)(?::\d+)?'?)\))?: (.*)$/;
const TOTALS = /^\[ FAIL (\d+) \| WARN \d+ \| SKIP (\d+) \| PASS (\d+) \]/;
const SKIPS = /^(.*?) \((\d+)\)(?::(.*))?$/;
const QUOTED_PLACE = /'([^']{1,500}?):(\d+)(?::\d+)?'/g;

export const SECTION =
  /^(?:[═=]{2}|[─-]{2}) (Skipped(?: tests)?|Warnings|Failed(?: tests)?|Snapshots|Results|DONE|testthat results)\b/;
export const SKIP_BULLET = /^[•●*] (.*)$/;
/** The first line of a message that holds Catch's report. */
export const CATCH_REPORT = 'C++ unit tests:';

export interface Issue {
  isWarning: boolean;
  name: string;
  file?: string;
  line: number;
  message: string[];
}

export interface Totals {
  failed: number;
  skipped: number;
  passed: number;
}

/** The skips that have one reason. The log may name fewer places than it counts. */
export interface Skips {
  reason: string;
  count: number;
  places: { file: string; line: number }[];
}

function withoutRule(text: string): string {
  let end = text.length;
  while (text[end - 1] === '─' || text[end - 1] === '-') end--;
  const hasRule = text[end - 1] === ' ';
  return (hasRule ? text.slice(0, end) : text).trim();
}

export function parseHeading(text: string): Issue | undefined {
  const heading = HEADING.exec(text);
  if (!heading) return undefined;
  const [, type, file, line, name = ''] = heading;
  // Without a rule or a place, "Error: …" is R's own message.
  if (file === undefined && !/^[─-]/.test(text)) return undefined;
  return {
    isWarning: type === 'Warning',
    name: withoutRule(name),
    file,
    line: Number(line),
    message: [],
  };
}

export function parseTotals(text: string): Totals | undefined {
  const totals = TOTALS.exec(text);
  if (!totals) return undefined;
  const [, failed, skipped, passed] = totals;
  return { failed: Number(failed), skipped: Number(skipped), passed: Number(passed) };
}

export function parseSkips(entry: string): Skips {
  const [, reason = entry, count = 1, list = ''] = SKIPS.exec(entry) ?? [];
  const matches = [...list.matchAll(QUOTED_PLACE)];
  const places = matches.map(([, file = '', line]) => ({ file, line: Number(line) }));
  return { reason, count: Number(count), places };
}

/** Catch's report has rules of dashes of its own. */
export function endsIssue(text: string, { message }: Issue): boolean {
  if (/^─{20}/.test(text)) return true;
  return /^-{20}/.test(text) && message[0] !== CATCH_REPORT;
}

/** Of a backtrace only the deepest place is kept, if it is not the issue's own. */
export function withoutBacktrace({ file, line, message }: Issue): string[] {
  const traceStart = message.indexOf('Backtrace:');
  const beforeTrace = traceStart < 0 ? message : message.slice(0, traceStart);
  const lines = beforeTrace.join('\n').trimEnd().split('\n');
  if (traceStart < 0) return lines;

  const deepestFrame = message.findLast((text) => / at \S+:\d+/.test(text));
  const deepest = deepestFrame?.replace(/.* at /, '');
  if (deepest !== undefined && !deepest.startsWith(`${file}:${line}`)) {
    lines.push(`Raised at ${deepest}.`);
  }
  return lines;
}
