import type { Plan } from '../../input/plan/plan.js';
import { SCRIPTS_GROUP } from '../../shared/model.js';
import type { InstallFailure } from '../build/build-failure.js';
import { Collector } from './collector.js';
import { type Results, WHOLE_PACKAGE } from './results.js';

/** A package that does not install is one failed test, in the first group that would have run. */
export function installResults({ problems }: InstallFailure, plan: Plan): Results {
  const results = new Collector();
  const group = plan.groups.find(({ skipped }) => !skipped)?.name ?? SCRIPTS_GROUP;
  const { file, line } = problems[0] ?? {};
  results.tests.push({
    group,
    name: 'The package installs',
    kind: 'outside',
    file,
    line,
    status: 'failed',
    checks: 0,
    problems,
  });
  results.reachAsScript(group, undefined);
  results.cutShort.add(WHOLE_PACKAGE);
  return results;
}
