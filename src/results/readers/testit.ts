// testit 1.x, which lists every failure, and 0.13, which stops at the first.
import type { Place } from '../../model.js';
import { type Collected, dirOf, type Reader } from './reader.js';

const HEADER = /^(?:Error: )?-- (?:Assertion failed(?:: (.*))?|(Error)) --$/;
const AT = / at ((?:(?! at ).){1,500})#(\d+)$/;
const OLD_PLACE = /^Error from (.*?) +at (.{1,500})#(\d+) *$/;

interface Failure {
  name: string;
  identity: number;
  message: string[];
  file?: string;
  line?: number;
}

export function testitReader(collected: Collected): Reader {
  const { sources } = collected;
  let failures: Failure[] = [];
  let current: Failure | undefined;
  let passedFiles = new Map<string, number>();
  let sides: string[] = [];
  let old: Failure | undefined;
  let fact: string | undefined;
  let identity = 0;

  const find = (file: string, line?: number): Place =>
    sources.findTest(file, line, ['tests', collected.namedDir ?? 'tests/testit']);
  const start = (name: string): Failure => {
    collected.spend();
    const failure = { name, identity, message: [] };
    failures.push(failure);
    return failure;
  };

  /** 0.13 gives the line of the assert(), but quotes the check. */
  function narrowed(place: Place, message: string[]): Place {
    const check = /^(.*?)(?: \.{4}.*)? (?:is not|are not all) TRUE$/.exec(
      message.at(-1) ?? '',
    )?.[1];
    const { file, line } = place;
    if (check === undefined || file === undefined || line === undefined) return place;
    const length = sources
      .lines(file)
      .slice(line)
      .findIndex((text) => /^[^\s#]/.test(text));
    return {
      file,
      line:
        sources.lineOfCode({ file, line, endLine: length < 0 ? Infinity : line + length }, check) ??
        line,
    };
  }

  function flush(): void {
    for (const [dir, count] of passedFiles) collected.group('testit', `tests/${dir}`, count);
    for (const failure of failures) {
      const { name, message, file, line } = failure;
      const found = file === undefined ? {} : find(file, line);
      const problem = collected.problem(
        'error',
        name,
        failure === old ? narrowed(found, message) : found,
        message,
        file && `${file}#${line}`,
      );
      collected.fail(
        collected.group('testit', dirOf(found) ?? collected.namedDir),
        problem,
        failure.identity,
      );
    }
    [failures, current, old, fact, sides, passedFiles] = [
      [],
      undefined,
      undefined,
      undefined,
      [],
      new Map<string, number>(),
    ];
  }

  function readCurrent(failure: Failure, text: string): void {
    const numbered =
      /^ +\d+\. /.test(text) && (failure.file !== undefined || failure.message.length === 0);
    const item = numbered && failure.file !== undefined ? start(failure.name) : failure;
    const at = AT.exec(text);
    if (at) Object.assign(item, { file: at[1], line: Number(at[2]) });
    collected.append(
      item.message,
      (at ? text.slice(0, at.index) : text).replace(numbered ? /^ +\d+\. / : /^ {3,6}/, ''),
    );
    current = item;
  }

  function readOld(text: string): void {
    const place = OLD_PLACE.exec(text);
    if (text.endsWith('(LHS) ==>')) sides = [text];
    else if (sides.length > 0 && !sides.at(-1)?.startsWith('<== (RHS)'))
      collected.append(sides, text);
    else if (text.startsWith('assertion failed: ')) fact = text.slice('assertion failed: '.length);
    else if (place) {
      old = Object.assign(start(fact ?? /^assert\("(.*?)",/.exec(place[1] ?? '')?.[1] ?? 'Error'), {
        file: place[2],
        line: Number(place[3]),
      });
      old.message = fact === undefined ? [] : [...sides];
    } else if (old && !/^(Execution halted|Calls: )/.test(text))
      collected.append(old.message, text.replace(/^Error: /, ''));
  }

  return {
    flush,
    line(text) {
      const header = HEADER.exec(text);
      const dir = text.startsWith('Testing ')
        ? /^Testing (.*)\/test-[^/]*\.\.\. OK$/.exec(text)?.[1]
        : undefined;
      if (header) {
        identity++;
        current = start(header[1] ?? header[2] ?? 'Assertion');
      } else if (dir !== undefined) {
        if (!passedFiles.has(dir)) collected.spend();
        passedFiles.set(dir, (passedFiles.get(dir) ?? 0) + 1);
      } else if (current && text.startsWith('   ')) readCurrent(current, text);
      else if (current && text !== '') current = undefined;
      else readOld(text);
    },
  };
}
