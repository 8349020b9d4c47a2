import { SCRIPTS_GROUP, type Skip } from '../../shared/model.js';
import type { DeclaredGroup } from '../config/groups.js';
import { planDeclared } from './declared.js';
import { planDiscovered } from './discovered.js';
import { frameworkIn, type Inspection, type TestDirectory } from './inspection.js';
import { type Choice, MissingPackages, type Plan } from './plan.js';

export function makePlan(inspection: Inspection, choice: Choice): Plan {
  const missing = inspection.requires.filter((name) => !inspection.installed.has(name));
  // A project's tests seldom need all that it lists.
  if (missing.length > 0 && inspection.isPackage)
    throw new MissingPackages(missing, 'DESCRIPTION asks for', inspection);
  if (choice.groups) return planDeclared(choice.groups, inspection, choice);
  if (!inspection.defaultGroups) return planDiscovered(inspection, choice);

  const plan = planDeclared(inspection.defaultGroups, inspection, choice);
  if (inspection.scripts.length === 0) return plan;
  const { groups, jobs } = planDiscovered(inspection, choice);
  return { ...plan, groups: [...plan.groups, ...groups], jobs: [...plan.jobs, ...jobs] };
}

/** The base may have used another framework in the same directory. */
function withBaseFramework(group: DeclaredGroup, directories: TestDirectory[]): DeclaredGroup {
  if (group.framework?.toLowerCase() === SCRIPTS_GROUP) return group;
  return { ...group, framework: frameworkIn(group.dir, directories) ?? group.framework };
}

/**
 * The workflow declares the head's layout. The base has what there is of it, and otherwise its own.
 */
export function makeBasePlan(inspection: Inspection, choice: Choice, headPlan: Plan): Plan {
  const declared = choice.groups ?? [];
  const present = declared.filter(({ dir }) => inspection.declaredFiles.has(dir));
  const groups = present.map((group) => withBaseFramework(group, inspection.directories));
  const slowAtHead = headPlan.groups.filter(({ skipped }) => skipped?.cause === 'slow');
  return makePlan(inspection, {
    ...choice,
    groups: groups.length > 0 ? groups : undefined,
    alsoSkip: slowAtHead.map(({ name }) => name),
  });
}

const RUN_ELSEWHERE: Skip = { cause: 'slow', reason: '', remedy: '' };

/** The plan for the groups that `whole` runs and `fast` skips as slow. */
export function slowPart(whole: Plan, fast: Plan): Plan {
  const skippedAsSlow = fast.groups.filter(({ skipped }) => skipped?.cause === 'slow');
  const isSlow = (name: string): boolean => skippedAsSlow.some((group) => group.name === name);
  const groups = whole.groups.map((group) =>
    isSlow(group.name) ? group : { ...group, skipped: RUN_ELSEWHERE },
  );
  const narrowed = whole.jobs.map((job) => ({ ...job, groups: job.groups.filter(isSlow) }));
  const jobs = narrowed.filter((job) => job.groups.length > 0);
  const only = groups.filter(({ name }) => isSlow(name)).flatMap(({ dir }) => dir ?? []);
  return { ...whole, groups, jobs, only };
}
