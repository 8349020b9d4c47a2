import type { Skip } from '../../shared/model.js';
import type { Plan } from './plan.js';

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
