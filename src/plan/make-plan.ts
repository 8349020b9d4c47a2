import { planDeclared } from './declared.js';
import { planDiscovered } from './discovered.js';
import type { Inspection } from './inspection.js';
import { type Choice, MissingPackages, type Plan } from './plan.js';

export function makePlan(inspection: Inspection, choice: Choice): Plan {
  const missing = inspection.requires.filter((name) => !inspection.installed.has(name));
  if (missing.length > 0) throw new MissingPackages(missing, 'DESCRIPTION asks for');
  return choice.groups
    ? planDeclared(choice.groups, inspection, choice)
    : planDiscovered(inspection, choice);
}

/** The workflow declares the head's layout. The base has what there is of it, and otherwise its own. */
export function makeBasePlan(inspection: Inspection, choice: Choice, headPlan: Plan): Plan {
  const detected = (dir: string): string | undefined =>
    inspection.directories.find((other) => other.dir === dir)?.framework;
  const groups = choice.groups
    ?.filter(({ dir }) => inspection.declaredFiles.has(dir))
    .map((group) => ({
      ...group,
      framework:
        group.framework?.toLowerCase() === 'scripts'
          ? group.framework
          : (detected(group.dir) ?? group.framework),
    }));
  const alsoSkip = headPlan.groups
    .filter(({ skipped }) => skipped?.cause === 'slow')
    .map(({ name }) => name);
  return makePlan(inspection, { ...choice, groups: groups?.length ? groups : undefined, alsoSkip });
}
