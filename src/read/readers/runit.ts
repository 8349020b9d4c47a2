// RUnit's text protocol, which names the function and quotes the call, but gives no line.
import { onlyOne } from '../../shared/collections.js';
import type { Place } from '../../shared/model.js';
import { type Collected, dirOf, problemOf, type Reader } from './reader.js';

const TOTAL = /^Number of test functions: (\d+)/;
const PROBLEM = /^(?:(?:FAILURE|ERROR) in|(DEACTIVATED)) (.{1,500}?): (.*)$/;
const DETAIL = /^(.{1,500}?) ?: (?:FAILURE|ERROR|DEACTIVATED)/;
const TEST_FILE = 'Test file: ';

interface RUnitResult {
  name: string;
  skipped: boolean;
  message: string[];
}

export class RunitReader implements Reader {
  /** A script may print the protocol twice, so entries are kept by name. */
  private readonly entries = new Map<string, RUnitResult>();
  private readonly fileByName = new Map<string, string>();
  private current?: RUnitResult;
  private total?: number;
  private testFile?: string;

  constructor(private readonly collected: Collected) {}

  line(text: string): void {
    const total = TOTAL.exec(text)?.[1];
    if (total !== undefined) this.total = Number(total);
    if (this.total === undefined) return;

    const [, deactivated, name, message = ''] = PROBLEM.exec(text) ?? [];
    if (name !== undefined) {
      this.collected.spend();
      this.current = { name, skipped: deactivated !== undefined, message: [message] };
      this.entries.set(name, this.current);
    } else if (text.trim() === '') {
      this.current = undefined;
    } else if (this.current) {
      this.collected.append(this.current.message, text);
    } else {
      this.readDetails(text);
    }
  }

  flush(): void {
    if (this.total === undefined) return;
    const { collected } = this;
    const entries = [...this.entries.values()];
    const located = entries.map((entry) => ({ ...entry, place: this.placeOf(entry) }));
    const anyPlace = located[0]?.place ?? this.find(this.testFile ?? '');
    const failures = entries.filter(({ skipped }) => !skipped).length;
    const group = collected.group('RUnit', dirOf(anyPlace), Math.max(0, this.total - failures));
    for (const { name, skipped, message, place } of located) {
      if (skipped) collected.skip(group, message.join(' ').trim(), place, name);
      else collected.fail(group, problemOf('error', name, place, message));
    }
    this.reset();
  }

  private reset(): void {
    this.entries.clear();
    this.fileByName.clear();
    this.current = undefined;
    this.total = undefined;
    this.testFile = undefined;
  }

  /** The protocol's second part lists the functions again, under their files. */
  private readDetails(text: string): void {
    if (text.startsWith(TEST_FILE)) {
      this.testFile = text.slice(TEST_FILE.length).trim();
      return;
    }
    const name = DETAIL.exec(text)?.[1];
    if (name === undefined || this.testFile === undefined) return;
    if (this.entries.has(name)) this.fileByName.set(name, this.testFile);
  }

  private find(file: string): Place {
    return this.collected.sources.findTest(file, undefined, []);
  }

  private placeOf({ name, message }: RUnitResult): Place {
    const { sources } = this.collected;
    const statedFile = this.find(this.fileByName.get(name) ?? name).file;
    const spans = sources.testRoots.flatMap((dir) => sources.defining(name, dir));
    const span = onlyOne(
      spans.filter(({ file }) => statedFile === undefined || file === statedFile),
    );
    if (!span) return { file: statedFile };

    const call = /^Error in (.*?) +:/.exec(message.join(' '))?.[1];
    const callLine = call === undefined ? undefined : sources.lineOfCode(span, call);
    return { file: span.file, line: callLine ?? span.line };
  }
}
