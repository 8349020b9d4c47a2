// R CMD check runs each `tests/*.Rin` first, and then also the scripts that those have written.
import { readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { type Job, scriptsInShard } from '../../input/plan/plan.js';
import { compareText } from '../../shared/collections.js';
import { SCRIPTS_GROUP } from '../../shared/model.js';
import type { Suite } from './pass.js';

export function scriptNamesIn(copy: string): string[] {
  const names = readdirSync(join(copy, 'tests')).filter((name) => /\.[rR]$/.test(name));
  return names.sort(compareText);
}

export async function jobsWrittenBy(
  template: Job,
  names: string[],
  { filter, shard, r }: Suite,
): Promise<Job[]> {
  let matching = names;
  if (filter !== undefined && names.length > 0) {
    const { result } = await r.task<string[]>('filter', { filter, names });
    matching = result ?? names;
  }
  return scriptsInShard(matching, shard).map((name) => ({
    script: posix.join('tests', name),
    groups: [SCRIPTS_GROUP],
    role: 'plain',
    madeBy: template.script,
  }));
}
