// covr never decides the verdict: what failed under it, or can tell that it is there, runs again.
import type { Installation } from '../build/recipe.js';
import { keyOf, unique } from '../collections.js';
import type { Test } from '../model.js';
import { entryFile } from '../repository-paths.js';
import { listOf, plural, quote, someOf } from '../text/words.js';
import { type DoubtRules, type Doubts, groupsOfFiles, troubledGroups } from './doubts.js';
import type { Findings, Scope } from './findings.js';
import type { Suite } from './pass.js';
import { runPass, selectGroups } from './run-pass.js';

/** A group may fail because of what an earlier one left in the same R process. */
function withEarlierGroups(names: string[], { reached }: Findings): string[] {
  const order = [...reached].map(([name, { scripts }]) => ({ name, scripts }));
  const earlier = order.filter(({ scripts }, index) => {
    const later = order.slice(index + 1).filter(({ name }) => names.includes(name));
    return later.some((group) => [...scripts].some((script) => group.scripts.has(script)));
  });
  return unique([...earlier.map(({ name }) => name), ...names]);
}

/** The names of the tests that fail in `these` and not in `others`. */
function failingOnlyIn(these: Test[], others: Test[]): string[] {
  const failing = (tests: Test[]): Map<string, string> => {
    const failed = tests.filter(({ status }) => status === 'failed');
    return new Map(failed.map(({ group, file, name }) => [keyOf(group, file, name), name]));
  };
  const alsoFailing = failing(others);
  return [...failing(these)].filter(([key]) => !alsoFailing.has(key)).map(([, name]) => name);
}

function differenceNote(names: string[], when: string): string[] {
  if (names.length === 0) return [];
  const count = plural(names.length, 'test');
  return [
    `${count} failed only ${when}: ${someOf(names.map(quote))}. The result without covr stands.`,
  ];
}

function overruled(instrumented: Findings, plain: Findings, scope: Scope): Findings {
  const before = instrumented.tests.filter(scope);
  const notes = [
    ...differenceNote(failingOnlyIn(before, plain.tests), 'in the run instrumented by covr'),
    ...differenceNote(failingOnlyIn(plain.tests, before), 'without covr'),
  ];
  const merged = instrumented.replacedBy(plain, scope);
  for (const note of notes) merged.notes.add(note);
  return merged;
}

export class Confirmation {
  private findings: Findings;

  constructor(
    private readonly suite: Suite,
    private readonly plain: Installation,
    private readonly instrumented: Findings,
    private readonly rules: DoubtRules,
  ) {
    this.findings = instrumented;
  }

  /** Returns the findings that stand. */
  async resolve({ groups, files }: Doubts): Promise<Findings> {
    const failedAlone = await this.repeatFiles(files, groups);
    await this.repeatGroups([...groups, ...failedAlone]);
    return this.findings;
  }

  private get isCancelled(): boolean {
    return this.suite.r.signal.aborted;
  }

  private runAgain(groups: string[], files?: string[]): Promise<Findings> {
    const only = selectGroups(groups, this.instrumented, this.suite.plan);
    return runPass(this.suite, this.plain, { only, files, workers: 1 });
  }

  private accept(plain: Findings, scope: Scope): void {
    if (!this.isCancelled) this.findings = overruled(this.findings, plain, scope);
  }

  /** Returns the groups in which a file failed, perhaps only for lack of those before it. */
  private async repeatFiles(files: string[], exceptIn: string[]): Promise<string[]> {
    const groupOf = groupsOfFiles(this.instrumented);
    const holders = unique(files.flatMap((file) => groupOf.get(file) ?? []));
    const groups = holders.filter((group) => !exceptIn.includes(group));
    if (groups.length === 0) return [];
    const count = plural(files.length, 'file');
    this.suite.progress.stage(`Running ${count} again without covr, which may hide tests`);
    const plain = await this.runAgain(groups, files);
    const failed = troubledGroups(plain, this.rules);
    const settled = groups.filter((group) => !failed.includes(group));
    plain.tests = plain.tests.filter(({ group }) => !failed.includes(group));
    this.accept(
      plain,
      (item) => settled.includes(item.group) && files.includes(entryFile(item) ?? ''),
    );
    return failed;
  }

  private async repeatGroups(groups: string[]): Promise<void> {
    if (groups.length === 0 || this.isCancelled) return;
    const again = withEarlierGroups(groups, this.instrumented);
    this.suite.progress.stage(`Running ${listOf(again)} again without covr`);
    const plain = await this.runAgain(again);
    this.accept(plain, ({ group }) => groups.includes(group) || plain.reached.has(group));
  }
}
