// testit 1.x, which lists every failure, and 0.13, which stops at the first.
import type { Place } from '../../shared/model.js';
import { type Collected, problemOf, type Reader } from './reader.js';

const HEADER = /^(?:Error: )?-- (?:Assertion failed(?:: (.*))?|(Error)) --$/;
const AT = / at ((?:(?! at ).){1,500})#(\d+)$/;
const PASSED_FILE = /^Testing (.*)\/test-[^/]*\.\.\. OK$/;
const ITEM_NUMBER = /^ +\d+\. /;
const INDENT = /^ {3,6}/;
const OLD_PLACE = /^Error from (.*?) +at (.{1,500})#(\d+) *$/;
const OLD_FACT = 'assertion failed: ';
const OLD_CHECK = /^(.*?)(?: \.{4}.*)? (?:is not|are not all) TRUE$/;

interface TestitFailure {
  name: string;
  /** Failures under one header are of one test. */
  headerNumber: number;
  message: string[];
  file?: string;
  line?: number;
}

export class TestitReader implements Reader {
  private failures: TestitFailure[] = [];
  private current?: TestitFailure;
  private headerNumber = 0;
  private readonly passedFilesByDir = new Map<string, number>();

  // 0.13 prints both sides of a comparison, then the description, then the place.
  private oldComparison: string[] = [];
  private oldFact?: string;
  private oldFailure?: TestitFailure;

  constructor(private readonly collected: Collected) {}

  line(text: string): void {
    const header = HEADER.exec(text);
    const passedDir = PASSED_FILE.exec(text)?.[1];
    if (header) {
      const [, fact, errorWord] = header;
      this.headerNumber++;
      this.current = this.startFailure(fact ?? errorWord ?? 'Assertion');
    } else if (passedDir !== undefined) {
      this.countPassedFile(passedDir);
    } else if (this.current && text.startsWith('   ')) {
      this.readUnderHeader(this.current, text);
    } else if (this.current && text !== '') {
      this.current = undefined;
    } else {
      this.readOldFormat(text);
    }
  }

  flush(): void {
    for (const [dir, count] of this.passedFilesByDir) {
      this.collected.group('testit', `${this.collected.sources.testDir}/${dir}`, count);
    }
    for (const failure of this.failures) this.report(failure);
    this.reset();
  }

  private reset(): void {
    this.failures = [];
    this.current = undefined;
    this.passedFilesByDir.clear();
    this.oldComparison = [];
    this.oldFact = undefined;
    this.oldFailure = undefined;
  }

  private startFailure(name: string): TestitFailure {
    this.collected.spend();
    const failure = { name, headerNumber: this.headerNumber, message: [] };
    this.failures.push(failure);
    return failure;
  }

  private countPassedFile(dir: string): void {
    const count = this.passedFilesByDir.get(dir) ?? 0;
    if (count === 0) this.collected.spend();
    this.passedFilesByDir.set(dir, count + 1);
  }

  private readUnderHeader(previous: TestitFailure, text: string): void {
    // A number in the middle of a message, before its place, is part of that message.
    const hasPlace = previous.file !== undefined;
    const startsItem = ITEM_NUMBER.test(text) && (hasPlace || previous.message.length === 0);
    const failure = startsItem && hasPlace ? this.startFailure(previous.name) : previous;

    const at = AT.exec(text);
    if (at) {
      const [, file, line] = at;
      failure.file = file;
      failure.line = Number(line);
    }
    const beforePlace = at ? text.slice(0, at.index) : text;
    const margin = startsItem ? ITEM_NUMBER : INDENT;
    this.collected.append(failure.message, beforePlace.replace(margin, ''));
    this.current = failure;
  }

  private readOldFormat(text: string): void {
    const place = OLD_PLACE.exec(text);
    const lastCompared = this.oldComparison.at(-1);
    const inComparison = lastCompared !== undefined && !lastCompared.startsWith('<== (RHS)');
    if (text.endsWith('(LHS) ==>')) {
      this.oldComparison = [text];
    } else if (inComparison) {
      this.collected.append(this.oldComparison, text);
    } else if (text.startsWith(OLD_FACT)) {
      this.oldFact = text.slice(OLD_FACT.length);
    } else if (place) {
      const [, call = '', file, line] = place;
      this.oldFailure = this.startOldFailure(call, file, Number(line));
    } else if (this.oldFailure && !/^(Execution halted|Calls: )/.test(text)) {
      this.collected.append(this.oldFailure.message, text.replace(/^Error: /, ''));
    }
  }

  private startOldFailure(call: string, file: string | undefined, line: number): TestitFailure {
    const factInCall = /^assert\("(.*?)",/.exec(call)?.[1];
    const failure = this.startFailure(this.oldFact ?? factInCall ?? 'Error');
    failure.file = file;
    failure.line = line;
    if (this.oldFact !== undefined) failure.message = [...this.oldComparison];
    return failure;
  }

  private report(failure: TestitFailure): void {
    const { collected } = this;
    const { name, message, file, line, headerNumber } = failure;
    const dirs = [collected.sources.testDir, collected.expectedDir('testit')];
    const stated = file === undefined ? {} : collected.sources.findTest(file, line, dirs);
    const place = failure === this.oldFailure ? this.placeOfCheck(stated, message) : stated;
    const printed = file && `${file}#${line}`;
    const dir = collected.groupDirOf(stated) ?? collected.expectedDir('testit');
    const group = collected.group('testit', dir);
    collected.fail(group, problemOf('error', name, place, message, printed), headerNumber);
  }

  /** 0.13 gives the line of the assert(), but quotes the check. */
  private placeOfCheck(assertion: Place, message: string[]): Place {
    const { sources } = this.collected;
    const { file, line } = assertion;
    const check = OLD_CHECK.exec(message.at(-1) ?? '')?.[1];
    if (check === undefined || file === undefined || line === undefined) return assertion;

    const following = sources.lines(file).slice(line);
    const indentedLines = following.findIndex((text) => /^[^\s#]/.test(text));
    const endLine = indentedLines < 0 ? Infinity : line + indentedLines;
    return { file, line: sources.lineOfCode({ file, line, endLine }, check) ?? line };
  }
}
