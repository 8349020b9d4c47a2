// From the results of a pass to a side of the report, with paths from the repository's root.
import { filterSkip, type Plan, type PlannedGroup } from '../../input/plan/plan.js';
import { compareText, unique } from '../../shared/collections.js';
import {
  failureKeyOf,
  type Group,
  SCRIPTS_GROUP,
  type Side,
  type Skip,
  type Test,
  withFailureKey,
} from '../../shared/model.js';
import { fromRepositoryRoot } from '../../shared/repository-paths.js';
import type { Written } from '../build/written.js';
import { describeTests } from './definitions.js';
import { type Results, WHOLE_PACKAGE } from './results.js';

export interface SideFacts {
  plan: Plan;
  written?: Written;
  filter?: string;
  prefix: string;
}

const ENDED_EARLY: Skip = {
  cause: 'guard',
  reason: 'the run ended before reaching the group',
  remedy: 'Fix the failure that ended the run.',
};

function whyUnreached(planned: PlannedGroup | undefined, results: Results): Skip | undefined {
  if (planned?.skipped) return planned.skipped;
  return results.cutShort.has(WHOLE_PACKAGE) ? ENDED_EARLY : planned?.ifUnreached;
}

function storedGroups({ plan, filter }: SideFacts, results: Results): Group[] {
  const names = unique([...plan.groups.map(({ name }) => name), ...results.reached.keys()]);
  return names.flatMap((name): Group[] => {
    const planned = plan.groups.find((group) => group.name === name);
    const reached = results.reached.get(name);
    let skipped = reached ? undefined : whyUnreached(planned, results);
    if (reached && reached.found > 0 && reached.matched === 0) skipped = filterSkip(filter);
    // Scripts that looked plain may all have called a framework, or belong to other shards.
    if (name === SCRIPTS_GROUP && !plan.declared && !reached && !skipped) return [];
    const group: Group = {
      name,
      dir: planned?.dir ?? reached?.dir,
      framework: planned?.framework ?? reached?.framework,
      scripts: unique([...(planned?.scripts ?? []), ...(reached?.scripts ?? [])]),
      seconds: results.groupSeconds.get(name) ?? 0,
      skipped,
    };
    return [group];
  });
}

function inOrderOf(groups: Group[], tests: readonly Test[]): Test[] {
  const positions = new Map(groups.map(({ name }, index) => [name, index]));
  const position = ({ group }: Test): number => positions.get(group) ?? 0;
  return tests.toSorted((a, b) => position(a) - position(b) || compareText(a.file, b.file));
}

export function toSide(
  setting: SideFacts,
  results: Results,
  measured?: Pick<Side, 'coverage' | 'code' | 'cutShort'>,
): Side {
  const groups = storedGroups(setting, results);
  return fromRepositoryRoot(setting.prefix, {
    groups,
    tests: inOrderOf(groups, results.tests),
    problems: results.problems.map((problem) => {
      const { level, file, line, title, message } = problem;
      return withFailureKey({ level, file, line, title, message }, failureKeyOf(problem));
    }),
    ...describeTests(setting.written, groups),
    ...measured,
    cutShort: unique([...results.cutShort, ...(measured?.cutShort ?? [])]),
  });
}
