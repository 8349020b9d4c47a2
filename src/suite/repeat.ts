// Runs failures again: first only their files, and their whole groups if that gives another result.
import type { Installation } from '../build/recipe.js';
import { groupsOf, keyOf, unique } from '../collections.js';
import type { Problem, Test } from '../model.js';
import { entryFile } from '../repository-paths.js';
import { listOf, plural } from '../text/words.js';
import type { Findings, Scope } from './findings.js';
import type { Suite } from './pass.js';
import { runPass, selectGroups } from './run-pass.js';
import { gistOf } from './failure-keys.js';

/** A later pass, and the part of the earlier one that it stands for. */
export interface Repetition {
  findings: Findings;
  scope: Scope;
}

export interface Repeatable {
  /** These run in full. */
  groups: string[];
  files: string[];
}

/** A group may fail because of what an earlier one left in the same R process. */
function withEarlierGroups(names: string[], { reached }: Findings): string[] {
  const order = [...reached].map(([name, { scripts }]) => ({ name, scripts }));
  const earlier = order.filter(({ name: own, scripts }, index) => {
    const later = order.slice(index + 1).filter(({ name }) => name !== own && names.includes(name));
    return later.some((group) => [...scripts].some((script) => group.scripts.has(script)));
  });
  return unique([...earlier.map(({ name }) => name), ...names]);
}

/** What has a file of its own to run again, and the groups of what has not. */
export function whereToRepeat(
  items: Pick<Test, 'group' | 'file' | 'via'>[],
  findings: Findings,
): Repeatable {
  const groupOf = findings.groupsOfFiles();
  const hasFile = (item: (typeof items)[number]): boolean => groupOf.has(entryFile(item) ?? '');
  return {
    groups: unique(items.filter((item) => !hasFile(item)).map(({ group }) => group)),
    files: unique(items.filter(hasFile).flatMap((item) => entryFile(item) ?? [])),
  };
}

const placeOf = ({ title, file, line }: Problem): string => keyOf(title, file, line);

/** One line of a script may hold many checks, as `source()` does. */
const placeAndGist = (problem: Problem): string => keyOf(placeOf(problem), gistOf(problem.message));

export class Repeater {
  constructor(
    private readonly suite: Suite,
    private readonly installation: Installation,
    /** The problems that would fail the step. */
    private readonly counts: (problem: Problem) => boolean,
    /** For the user, such as "without covr". */
    private readonly manner: string,
  ) {}

  /** Empty if the run was cancelled. */
  async repeat(earlier: Findings, wanted: Repeatable): Promise<Repetition[]> {
    const groupOf = earlier.groupsOfFiles();
    const holderOf = (file: string): string => groupOf.get(file) ?? '';
    const files = wanted.files.filter((file) => !wanted.groups.includes(holderOf(file)));
    const repetitions: Repetition[] = [];
    const groups = [...wanted.groups];
    if (files.length > 0) {
      this.suite.progress.stage(`Running ${plural(files.length, 'file')} again${this.manner}`);
      const findings = await this.run(earlier, files.map(holderOf), files);
      for (const own of groupsOf(files, holderOf)) {
        const group = holderOf(own[0]);
        const scope: Scope = (item) => item.group === group && own.includes(entryFile(item) ?? '');
        const inGroup: Scope = (item) => item.group === group;
        const isSame = this.troubles(earlier, scope) === this.troubles(findings, inGroup);
        // A failure must not go away because its file was not reached.
        const ranAll = own.every((file) => findings.groupsOfFiles().has(file));
        const isSettled = isSame || (ranAll && isAllThatRan(own, group, earlier));
        if (isSettled) repetitions.push({ findings, scope: isSame ? scope : inGroup });
        else groups.push(group);
      }
    }
    if (groups.length > 0) repetitions.push(await this.repeatInOrder(earlier, groups));
    return this.suite.r.signal.aborted ? [] : repetitions;
  }

  async repeatInOrder(earlier: Findings, groups: string[]): Promise<Repetition> {
    const again = withEarlierGroups(groups, earlier);
    this.suite.progress.stage(`Running ${listOf(again)} again${this.manner}`);
    const findings = await this.run(earlier, again);
    return {
      findings,
      scope: ({ group }) => groups.includes(group) || findings.reached.has(group),
    };
  }

  private run(earlier: Findings, groups: string[], files?: string[]): Promise<Findings> {
    const only = selectGroups(groups, earlier, this.suite.plan);
    return runPass(this.suite, this.installation, { only, files, workers: 1 });
  }

  /** The same text for two passes in which the same checks fail. */
  private troubles({ tests, problems }: Findings, scope: Scope): string {
    const ofTests = tests.filter(scope).flatMap((test) => {
      const counted = test.problems.filter(this.counts);
      return counted.map(test.kind === 'script' ? placeAndGist : placeOf);
    });
    const ofGroups = problems.filter(scope).filter(this.counts).map(placeOf);
    return unique([...ofTests, ...ofGroups])
      .sort()
      .join();
  }
}

/** Then running the files by themselves was running the group in its order. */
function isAllThatRan(files: string[], group: string, earlier: Findings): boolean {
  const ofGroup = [...earlier.groupsOfFiles()].filter(([, holder]) => holder === group);
  const isFirst = withEarlierGroups([group], earlier).length === 1;
  const isWhole = [...earlier.cutShort].every((path) => files.includes(path));
  return isFirst && isWhole && ofGroup.length === files.length;
}
