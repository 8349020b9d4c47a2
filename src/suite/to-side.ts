// From the findings of a pass to a side of the report, with paths from the repository's root.
import { createHash } from 'node:crypto';
import { compareText, unique } from '../collections.js';
import {
  type Definition,
  type FileCoverage,
  fromRepositoryRoot,
  type Group,
  SCRIPTS_GROUP,
  type Side,
} from '../model.js';
import { groupName } from '../plan/discovered.js';
import { filterSkip } from '../plan/plan.js';
import { cleanText } from '../text/clean.js';
import type { Findings } from './findings.js';
import type { Subject } from '../build/subject.js';

function groupsOf({ plan, config }: Subject, findings: Findings): Group[] {
  const names = unique([...plan.groups.map(({ name }) => name), ...findings.reached.keys()]);
  const endedEarly = findings.cutShort.has('');
  return names.flatMap((name): Group[] => {
    const planned = plan.groups.find((group) => group.name === name);
    const reached = findings.reached.get(name);
    const framework = planned?.framework ?? reached?.framework;
    let skipped = planned?.skipped;
    if (reached)
      skipped = reached.found > 0 && reached.matched === 0 ? filterSkip(config.filter) : undefined;
    else if (!skipped && endedEarly)
      skipped = {
        cause: 'guard',
        reason: 'the run ended before it',
        remedy: 'Mend the failure to run it.',
      };
    else skipped ??= planned?.ifUnreached;
    // Scripts that looked plain may all have called a framework, or belong to other shards.
    if (name === SCRIPTS_GROUP && !plan.declared && !reached && !skipped) return [];
    const scripts = unique([...(planned?.scripts ?? []), ...(reached?.scripts ?? [])]);
    return [
      {
        name,
        dir: planned?.dir ?? reached?.dir,
        framework,
        scripts,
        seconds: findings.groupSeconds.get(name) ?? 0,
        skipped,
      },
    ];
  });
}

function definitionsOf({ inspection }: Subject, groups: Group[]): Definition[] {
  const dirs = inspection.directories.map(({ dir }) => dir);
  return inspection.directories.flatMap(({ dir, files = [] }) => {
    const owners = groups.filter((group) => group.dir === dir);
    const group =
      (owners.find(({ skipped }) => !skipped) ?? owners[0])?.name ?? groupName(dir, dirs);
    return files.flatMap(({ file, tests }) =>
      tests.map(({ name, line, body }) => ({
        group,
        file,
        line: line ?? undefined,
        name: name && cleanText(name),
        body: createHash('sha256').update(body).digest('base64url').slice(0, 12),
      })),
    );
  });
}

export function toSide(subject: Subject, findings: Findings, coverage?: FileCoverage[]): Side {
  const groups = groupsOf(subject, findings);
  const order = new Map(groups.map(({ name }, index) => [name, index]));
  return fromRepositoryRoot(subject.prefix, {
    groups,
    tests: findings.tests.toSorted(
      (a, b) =>
        (order.get(a.group) ?? 0) - (order.get(b.group) ?? 0) || compareText(a.file, b.file),
    ),
    problems: findings.problems.map(({ level, file, line, title, message }) => ({
      level,
      file,
      line,
      title,
      message,
    })),
    definitions: definitionsOf(subject, groups),
    coverage,
    cutShort: [...findings.cutShort],
  });
}
