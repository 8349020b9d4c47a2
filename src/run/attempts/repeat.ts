// How failures are repeated: first only their files, which is quick. If that gives another result,
// the cause may be a file before them, so their whole groups run again in order.
import { groupBy, keyOf, unique } from '../../shared/collections.js';
import { failureKeyOf, type Problem, type Test } from '../../shared/model.js';
import { entryFile } from '../../shared/repository-paths.js';
import { groupsOfFiles, type Results } from '../suite/results.js';
import type { SelectedGroup } from '../suite/run-pass.js';
import type { Facts, Subset, Ran } from './attempt.js';

type Item = Pick<Test, 'group' | 'file' | 'via'>;

/** Picks a part of a pass: whole groups, or some of their files. */
export type Scope = (item: Item) => boolean;

export interface Wanted {
  /** These run in full. */
  groups: string[];
  files: string[];
}

/** Whether a problem would fail the step, or is one that covr's source references can cause. */
export function matters({ level, file = '' }: Problem, { warningsFail }: Facts): boolean {
  return level === 'error' || warningsFail || file.endsWith('.Rout.save');
}

/** The files of `items`, and the groups of those that have no file to run by itself. */
export function whereToRepeat(items: Item[], results: Results): Wanted {
  const groupOf = groupsOfFiles(results);
  const hasFile = (item: Item): boolean => groupOf.has(entryFile(item) ?? '');
  return {
    groups: unique(items.filter((item) => !hasFile(item)).map(({ group }) => group)),
    files: unique(items.filter(hasFile).flatMap((item) => entryFile(item) ?? [])),
  };
}

/** A group may fail because of what an earlier one left in the same R process. */
function withEarlierGroups(names: string[], { reached }: Results): string[] {
  const order = [...reached].map(([name, { scripts }]) => ({ name, scripts }));
  const earlier = order.filter(({ scripts }, index) => {
    const later = order.slice(index + 1).filter(({ name }) => names.includes(name));
    return later.some((group) => [...scripts].some((script) => group.scripts.has(script)));
  });
  return unique([...earlier.map(({ name }) => name), ...names]);
}

function selected(names: string[], { results, suite }: Ran): SelectedGroup[] {
  return unique(names).map((name) => {
    const reached = results.reached.get(name);
    const planned = suite.plan.groups.find((group) => group.name === name);
    return { name, dir: reached?.dir ?? planned?.dir, scripts: [...(reached?.scripts ?? [])] };
  });
}

export function onlyFiles(files: string[], earlier: Ran): Subset {
  const groupOf = groupsOfFiles(earlier.results);
  const groups = files.flatMap((file) => groupOf.get(file) ?? []);
  return { groups: selected(groups, earlier), files };
}

export function inOrder(groups: string[], earlier: Ran): Subset {
  return { groups: selected(withEarlierGroups(groups, earlier.results), earlier) };
}

/** The same text for two passes in which the same checks fail in the same way. */
function failuresText({ tests, problems }: Results, scope: Scope, facts: Facts): string {
  const all = [...tests.filter(scope).flatMap((test) => test.problems), ...problems.filter(scope)];
  const counted = all.filter((problem) => matters(problem, facts));
  const keys = counted.map((own) => keyOf(own.title, own.file, own.line, failureKeyOf(own)));
  return unique(keys).sort().join();
}

/** These files are the whole group, so running it again would show nothing new. */
function areWholeGroup(files: string[], group: string, earlier: Results): boolean {
  const ofGroup = [...groupsOfFiles(earlier).values()].filter((own) => own === group);
  const isFirst = withEarlierGroups([group], earlier).length === 1;
  const missedNone = [...earlier.cutShort].every((path) => files.includes(path));
  return isFirst && missedNone && ofGroup.length === files.length;
}

/** For each group of a repeat, the part of the earlier results that it may replace, if any. */
function scopesByGroup(
  earlier: Results,
  { request, results }: Ran,
  facts: Facts,
): Map<string, Scope | undefined> {
  const scopes = new Map<string, Scope | undefined>();
  if (!request.files) {
    const names = (request.groups ?? []).map(({ name }) => name);
    for (const name of [...names, ...results.reached.keys()]) {
      scopes.set(name, ({ group }) => group === name);
    }
    return scopes;
  }
  const groupOf = groupsOfFiles(earlier);
  const ranAgain = groupsOfFiles(results);
  for (const [group, files] of groupBy(request.files, (file) => groupOf.get(file) ?? '')) {
    const inGroup: Scope = (item) => item.group === group;
    const inFiles: Scope = (item) => inGroup(item) && files.includes(entryFile(item) ?? '');
    const isSame = failuresText(earlier, inFiles, facts) === failuresText(results, inGroup, facts);
    // A failure must not go away because its file was not reached.
    const ranAll = files.every((file) => ranAgain.has(file));
    if (isSame) scopes.set(group, inFiles);
    else if (ranAll && areWholeGroup(files, group, earlier)) scopes.set(group, inGroup);
    else scopes.set(group, undefined);
  }
  return scopes;
}

/** The part of the earlier results for which a repeat is as good as a run of everything. */
export function settledBy(earlier: Results, repeat: Ran, facts: Facts): Scope {
  const scopes = scopesByGroup(earlier, repeat, facts);
  return (item) => scopes.get(item.group)?.(item) ?? false;
}

/** What is still to run for `wanted`, after the repeats that were `made` for it. */
export function nextRepeat(
  wanted: Wanted,
  earlier: Ran,
  made: Ran[],
  facts: Facts,
): Subset | undefined {
  if (made.some(({ request }) => !request.files)) return undefined;
  const groupOf = groupsOfFiles(earlier.results);
  const files = wanted.files.filter((file) => !wanted.groups.includes(groupOf.get(file) ?? ''));
  const [ofFiles] = made;
  if (!ofFiles && files.length > 0) return onlyFiles(files, earlier);

  const scopes = ofFiles ? [...scopesByGroup(earlier.results, ofFiles, facts)] : [];
  const unsettled = scopes.filter(([, scope]) => !scope).map(([group]) => group);
  const groups = [...wanted.groups, ...unsettled];
  return groups.length > 0 ? inOrder(groups, earlier) : undefined;
}
