// tinytest's progress lines, and the failures that it lists after them.
import { onlyOne, sum } from '../../shared/collections.js';
import type { Place } from '../../shared/model.js';
import { type Sources, type Span, squeezed } from '../source-finder.js';
import { type Collected, dirOf, problemOf, type Reader } from './reader.js';

const FAILED = /^-{5} FAILED\[\w+\]: (.{1,500})<(\d+)--(\d+)>$/;
const DETAIL = /^ ?(call|diff|info)\| ?(.*)$/;
const PROGRESS = /^(test.{0,200}?\.[rR])\.* +(\d+) tests(?: +OK| +(\d+) fails)?(.*)$/;
const FINISHED = /^[^:]{0,30}?\d(ms|s)\b/;
const EXITED = /\[Exited at #(\d+): (.*)\]/;
const SOME_FAILED = /^Error: (\d+) out of (\d+) tests failed/;
const ALL_OK = /^All ok, (\d+) results/;
const ARGUMENT_NAME = /([(,] *)(current|target|pattern|class|info) = /g;
const LONGEST_NAME = 120;

interface TinytestFailure {
  file: string;
  firstLine: number;
  lastLine: number;
  call: string[];
  message: string[];
}

interface ProgressLine {
  file: string;
  passes: number;
  /** What follows the counts: a time, an exit or an error. */
  rest: string;
}

function parseFailure(text: string): TinytestFailure | undefined {
  const match = FAILED.exec(text);
  if (!match) return undefined;
  const [, file = '', first, last] = match;
  return { file, firstLine: Number(first), lastLine: Number(last), call: [], message: [] };
}

function parseProgress(text: string): ProgressLine | undefined {
  const match = PROGRESS.exec(text);
  if (!match) return undefined;
  const [, file = '', total, failed = 0, rest = ''] = match;
  return { file, passes: Math.max(0, Number(total) - Number(failed)), rest };
}

function parsePasses(text: string): number | undefined {
  const someFailed = SOME_FAILED.exec(text);
  if (someFailed) {
    const [, failed, total] = someFailed;
    return Math.max(0, Number(total) - Number(failed));
  }
  const total = ALL_OK.exec(text)?.[1];
  return total === undefined ? undefined : Number(total);
}

/** The log may name arguments that the source does not. */
function lineOfExpectation(call: string, statement: Span, sources: Sources): number | undefined {
  if (!call.startsWith('expect_')) return undefined;
  const unnamed = call.replace(ARGUMENT_NAME, '$1');
  const [upToFirstComma = ''] = unnamed.split(',');
  return sources.lineOfCode(statement, unnamed) ?? sources.lineOfCode(statement, upToFirstComma);
}

/** tinytest gives the lines of the whole statement, which may be a loop around several checks. */
function lineOfCheck(call: string, statement: Span, sources: Sources): number {
  const exact = lineOfExpectation(call, statement, sources);
  if (exact !== undefined) return exact;
  const [name] = call.split('(');
  const sameChecks = sources.matching(statement, (text) => squeezed(text).includes(`${name}(`));
  const allChecks = sources.matching(statement, (text) => /\bexpect_\w+\s*\(/.test(text));
  return onlyOne(sameChecks) ?? onlyOne(allChecks) ?? statement.line;
}

export class TinytestReader implements Reader {
  private failures: TinytestFailure[] = [];
  /** The last progress line of each file. */
  private readonly progress = new Map<string, ProgressLine>();
  private statedPasses?: number;
  private error?: string[];

  constructor(private readonly collected: Collected) {}

  line(text: string): void {
    const failure = parseFailure(text);
    if (failure) {
      this.collected.spend();
      this.failures.push(failure);
      return;
    }
    if (this.takeDetail(text)) return;

    const progress = parseProgress(text);
    const passes = parsePasses(text);
    if (progress) this.readProgress(progress);
    else if (passes !== undefined) this.statedPasses = passes;
    else if (this.progress.size > 0 && /^Error\b/.test(text)) this.error = [text];
    else if (this.error && text.startsWith('  ')) this.collected.append(this.error, text);
  }

  flush(): void {
    const files = [...this.progress.values()];
    const firstFile = this.failures[0]?.file ?? files[0]?.file;
    if (firstFile === undefined && this.statedPasses === undefined) return;

    const passes = this.statedPasses ?? sum(files.map((file) => file.passes));
    const dir = dirOf(this.find(firstFile ?? '')) ?? 'inst/tinytest';
    const group = this.collected.group('tinytest', dir, passes);
    for (const [index, failure] of this.failures.entries())
      this.reportFailure(group, failure, index);
    for (const file of files) this.reportExit(group, file);
    this.reportError(group, files.at(-1));
    this.reset();
  }

  private reset(): void {
    this.failures = [];
    this.progress.clear();
    this.statedPasses = undefined;
    this.error = undefined;
  }

  /** Adds the line to the last failure if it is one of its details, and says whether it was. */
  private takeDetail(text: string): boolean {
    const failure = this.failures.at(-1);
    if (!failure) return false;
    const [, kind, detail = ''] = DETAIL.exec(text) ?? [];
    if (kind === undefined) return false;
    if (kind === 'call') this.collected.append(failure.call, detail.trim());
    this.collected.append(failure.message, `${kind}| ${detail}`);
    return true;
  }

  private readProgress(progress: ProgressLine): void {
    if (!this.progress.has(progress.file)) this.collected.spend();
    this.progress.set(progress.file, progress);
    const errorStart = progress.rest.indexOf('Error');
    this.error = errorStart < 0 ? undefined : [progress.rest.slice(errorStart)];
  }

  private find(file: string, line?: number): Place {
    const { sources, namedDir } = this.collected;
    const usual = ['inst/tinytest', `${sources.testDir}/tinytest`];
    return sources.findTest(file, line, namedDir === undefined ? usual : [namedDir, ...usual]);
  }

  private placeOf(failure: TinytestFailure): Place {
    const { file, line } = this.find(failure.file, failure.firstLine);
    if (file === undefined || line === undefined) return { file };
    const statement = { file, line, endLine: failure.lastLine };
    return { file, line: lineOfCheck(failure.call.join(' '), statement, this.collected.sources) };
  }

  private reportFailure(group: string, failure: TinytestFailure, index: number): void {
    const { file, firstLine, call, message } = failure;
    const name = call.join(' ').slice(0, LONGEST_NAME) || file;
    const problem = problemOf(
      'error',
      name,
      this.placeOf(failure),
      message,
      `${file}:${firstLine}`,
    );
    this.collected.fail(group, problem, index);
  }

  private reportExit(group: string, { file, rest }: ProgressLine): void {
    const [, line, reason = ''] = EXITED.exec(rest) ?? [];
    if (line === undefined) return;
    this.collected.skip(group, reason || 'exit_file()', this.find(file, Number(line)), file);
  }

  /** An error ends the run in the middle of a file's progress line, and names no line. */
  private reportError(group: string, last: ProgressLine | undefined): void {
    if (!this.error || !last || FINISHED.test(last.rest)) return;
    const { file } = last;
    this.collected.fail(group, problemOf('error', file, this.find(file), this.error, file));
  }
}
