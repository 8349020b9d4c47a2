// RUnit's text protocol, which names the function and quotes the call, but gives no line.
import type { Place } from '../../model.js';
import { type Collected, dirOf, type Reader } from './reader.js';

const PROBLEM = /^(?:(FAILURE|ERROR) in|(DEACTIVATED)) (.{1,500}?): (.*)$/;

export function runitReader(collected: Collected): Reader {
  const { sources } = collected;
  // A script may print the protocol twice, so entries are kept by name.
  let entries = new Map<string, { skipped: boolean; message: string[] }>();
  let fileOf = new Map<string, string>();
  let current: string[] | undefined;
  let total: number | undefined;
  let testFile: string | undefined;

  function placeOf(name: string, message: string[]): Place {
    const stated = sources.findTest(fileOf.get(name) ?? name, undefined, []).file;
    const spans = ['inst', 'tests']
      .flatMap((dir) => sources.defining(name, dir))
      .filter(({ file }) => stated === undefined || file === stated);
    const [span] = spans;
    if (!span || spans.length > 1) return { file: stated };
    const call = /^Error in (.*?) +:/.exec(message.join(' '))?.[1];
    return {
      file: span.file,
      line: (call === undefined ? undefined : sources.lineOfCode(span, call)) ?? span.line,
    };
  }

  function flush(): void {
    if (total === undefined) return;
    const located = [...entries].map(([name, entry]) => ({
      name,
      ...entry,
      place: placeOf(name, entry.message),
    }));
    const dir = dirOf(located[0]?.place ?? sources.findTest(testFile ?? '', undefined, []));
    const group = collected.group(
      'RUnit',
      dir,
      Math.max(0, total - located.filter(({ skipped }) => !skipped).length),
    );
    for (const { name, skipped, message, place } of located) {
      if (skipped) collected.skip(group, message.join(' ').trim(), place, name);
      else collected.fail(group, collected.problem('error', name, place, message));
    }
    [total, current, testFile] = [undefined, undefined, undefined];
    entries = new Map();
    fileOf = new Map();
  }

  return {
    flush,
    line(text) {
      const count = /^Number of test functions: (\d+)/.exec(text)?.[1];
      if (count !== undefined) total = Number(count);
      if (total === undefined) return;
      const [, , deactivated, name, message = ''] = PROBLEM.exec(text) ?? [];
      const detailed = /^(.{1,500}?) ?: (?:FAILURE|ERROR|DEACTIVATED)/.exec(text)?.[1];
      if (name !== undefined) {
        collected.spend();
        entries.set(name, { skipped: deactivated !== undefined, message: (current = [message]) });
      } else if (text.trim() === '') current = undefined;
      else if (current) collected.append(current, text);
      else if (text.startsWith('Test file: ')) testFile = text.slice('Test file: '.length).trim();
      else if (detailed !== undefined && testFile !== undefined && entries.has(detailed))
        fileOf.set(detailed, testFile);
    },
  };
}
