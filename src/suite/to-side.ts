// From the findings of a pass to a side of the report, with paths from the repository's root.
import type { Written } from '../build/written.js';
import { compareText, unique } from '../collections.js';
import { type Group, SCRIPTS_GROUP, type Side, type Skip, type Test } from '../model.js';
import { fromRepositoryRoot } from '../repository-paths.js';
import { filterSkip, type PlannedGroup } from '../plan/plan.js';
import { describeTests } from './definitions.js';
import type { Findings } from './findings.js';
import type { Suite } from './pass.js';
import { Signer } from './failure-keys.js';

const ENDED_EARLY: Skip = {
  cause: 'guard',
  reason: 'the run ended before it',
  remedy: 'Mend the failure to run it.',
};

function whyUnreached(planned: PlannedGroup | undefined, findings: Findings): Skip | undefined {
  if (planned?.skipped) return planned.skipped;
  return findings.cutShort.has('') ? ENDED_EARLY : planned?.ifUnreached;
}

function groupsOf({ plan, filter }: Suite, findings: Findings): Group[] {
  const names = unique([...plan.groups.map(({ name }) => name), ...findings.reached.keys()]);
  return names.flatMap((name): Group[] => {
    const planned = plan.groups.find((group) => group.name === name);
    const reached = findings.reached.get(name);
    let skipped = reached ? undefined : whyUnreached(planned, findings);
    if (reached && reached.found > 0 && reached.matched === 0) skipped = filterSkip(filter);
    // Scripts that looked plain may all have called a framework, or belong to other shards.
    if (name === SCRIPTS_GROUP && !plan.declared && !reached && !skipped) return [];
    const group: Group = {
      name,
      dir: planned?.dir ?? reached?.dir,
      framework: planned?.framework ?? reached?.framework,
      scripts: unique([...(planned?.scripts ?? []), ...(reached?.scripts ?? [])]),
      seconds: findings.groupSeconds.get(name) ?? 0,
      skipped,
    };
    return [group];
  });
}

function inOrderOf(groups: Group[], tests: Test[]): Test[] {
  const positions = new Map(groups.map(({ name }, index) => [name, index]));
  const position = ({ group }: Test): number => positions.get(group) ?? 0;
  return tests.toSorted((a, b) => position(a) - position(b) || compareText(a.file, b.file));
}

export function toSide(
  suite: Suite,
  written: Written | undefined,
  findings: Findings,
  measured?: Pick<Side, 'coverage' | 'code'>,
): Side {
  const groups = groupsOf(suite, findings);
  const signer = new Signer(suite.source.root);
  return fromRepositoryRoot(suite.source.prefix, {
    groups,
    tests: inOrderOf(groups, findings.tests).map((test) => {
      return {
        ...test,
        problems: test.problems.map((problem) => signer.signed(problem, test.line)),
      };
    }),
    problems: findings.problems.map(({ level, file, line, title, message }) => {
      return signer.signed({ level, file, line, title, message });
    }),
    ...describeTests(written, groups),
    ...measured,
    cutShort: [...findings.cutShort],
  });
}
