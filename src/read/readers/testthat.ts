// testthat's check, progress and summary reporters, from 3.0 on.
import { isDeepStrictEqual } from 'node:util';
import { catchFailures } from '../../shared/messages/catch.js';
import type { Place, Problem } from '../../shared/model.js';
import { type Collected, compiledProblem, problemOf, type Reader } from './reader.js';
import {
  CATCH_REPORT,
  endsIssue,
  type Issue,
  parseHeading,
  parseSkips,
  parseTotals,
  SECTION,
  SKIP_BULLET,
  type Totals,
  withoutBacktrace,
} from './testthat-lines.js';

const isCompiled = (file: string): boolean => file.startsWith('src/');

export class TestthatReader implements Reader {
  private issues: Issue[] = [];
  private current?: Issue;
  /** The lines of each bullet under "Skipped tests". */
  private skipEntries: string[][] = [];
  private inSkips = false;
  private totals?: Totals;

  constructor(private readonly collected: Collected) {}

  line(text: string): void {
    const issue = parseHeading(text);
    const totals = parseTotals(text);
    if (issue) {
      this.startIssue(issue);
    } else if (totals) {
      this.readTotals(totals);
    } else if (SECTION.test(text)) {
      this.current = undefined;
      this.inSkips = text.includes('Skipped tests');
    } else if (this.inSkips && text !== '') {
      this.readSkipLine(text);
    } else if (this.current && endsIssue(text, this.current)) {
      this.current = undefined;
    } else if (this.current) {
      this.collected.append(this.current.message, text);
    }
  }

  flush(): void {
    this.issues = this.issues.filter((issue) => this.isCredible(issue));
    if (this.issues.length === 0 && !this.totals) return;

    const { failed = 0, skipped = 0, passed = 0 } = this.totals ?? {};
    const group = this.collected.group('testthat', this.testDir(), passed);
    for (const issue of this.issues) this.reportIssue(group, issue);
    this.reportSkips(group, skipped);
    if (failed > 0 && this.issues.every(({ isWarning }) => isWarning)) {
      const message = `testthat counted ${failed} failures, but the log does not show them.`;
      this.collected.fail(group, problemOf('error', 'testthat', {}, [message]));
    }
    this.reset();
  }

  private reset(): void {
    this.issues = [];
    this.current = undefined;
    this.skipEntries = [];
    this.inSkips = false;
    this.totals = undefined;
  }

  private startIssue(issue: Issue): void {
    this.collected.spend();
    this.issues.push(issue);
    this.current = issue;
    this.inSkips = false;
  }

  /** They are printed before the problems and again after; other totals are of the next run. */
  private readTotals(totals: Totals): void {
    if (this.totals && !isDeepStrictEqual(this.totals, totals)) this.flush();
    this.totals = totals;
    this.current = undefined;
    this.inSkips = false;
  }

  private readSkipLine(text: string): void {
    if (SKIP_BULLET.test(text)) {
      this.collected.spend();
      this.skipEntries.push([]);
    }
    const entry = this.skipEntries.at(-1) ?? [];
    this.collected.append(entry, text.replace(SKIP_BULLET, '$1').trim());
  }

  /** A test may print something that looks like a heading. */
  private isCredible({ isWarning, file }: Issue): boolean {
    if (!this.totals) return file !== undefined;
    return isWarning || this.totals.failed > 0;
  }

  private find(file: string, line: number): Place {
    const { sources } = this.collected;
    const dirs = isCompiled(file)
      ? ['']
      : [this.collected.expectedDir('testthat'), sources.testDir];
    return sources.findTest(file, line, dirs);
  }

  /** That of the first test file which an issue names and the package has. */
  private testDir(): string {
    for (const { file = '', line } of this.issues) {
      if (isCompiled(file)) continue;
      const dir = this.collected.groupDirOf(this.find(file, line));
      if (dir !== undefined) return dir;
    }
    return this.collected.expectedDir('testthat');
  }

  private problemsOf(issue: Issue): Problem[] {
    const { isWarning, name, file, line } = issue;
    const level = isWarning ? 'warning' : 'error';
    const message = withoutBacktrace(issue);

    const failures = message[0] === CATCH_REPORT ? catchFailures(message) : [];
    const { sources } = this.collected;
    const compiled = failures.map((failure) => compiledProblem(level, failure, sources));
    if (compiled.length > 0 && compiled.every((problem) => problem.file)) return compiled;

    if (file === undefined) return [problemOf(level, name, {}, message)];
    return [problemOf(level, name, this.find(file, line), message, `${file}:${line}`)];
  }

  private reportIssue(group: string, issue: Issue): void {
    for (const problem of this.problemsOf(issue)) {
      if (issue.isWarning) this.collected.warnings.push(problem);
      else this.collected.fail(group, problem, issue.name);
    }
  }

  private reportSkips(group: string, total: number): void {
    let explained = 0;
    for (const lines of this.skipEntries) {
      const { reason, count, places } = parseSkips(lines.join(' '));
      for (let index = 0; index < count; index++) {
        const printed = places[index];
        const place = printed ? this.find(printed.file, printed.line) : {};
        this.collected.skip(group, reason, place);
      }
      explained += count;
    }
    for (let index = explained; index < total; index++) {
      this.collected.skip(group, 'The log gives no reason', {});
    }
  }
}
