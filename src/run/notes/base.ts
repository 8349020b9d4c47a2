// What the base may lack in this job.
import type { Inspection } from '../../input/plan/inspection.js';
import { extraPackagesLine } from '../../input/plan/plan.js';
import { listOf, quote } from '../../shared/text/words.js';

export function droppedPackageNotes(base: Inspection, head: Inspection): string[] {
  const absent = base.suggests.filter((name) => !base.installed.has(name));
  const dropped = absent.filter((name) => !head.suggests.includes(name));
  if (dropped.length === 0) return [];
  return [
    `The base suggests ${listOf(dropped.map(quote))}, which this job does not have, so some of ` +
      `its tests may not have run. Give setup-r-dependencies ` +
      `${extraPackagesLine(dropped, head.siblings)}.`,
  ];
}
