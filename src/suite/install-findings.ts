import type { InstallFailure } from '../build/install-failure.js';
import { SCRIPTS_GROUP } from '../model.js';
import type { Plan } from '../plan/plan.js';
import { Findings } from './findings.js';

/** A package that does not install is one failed test, in the first group that would have run. */
export function installFindings({ problems }: InstallFailure, plan: Plan): Findings {
  const findings = new Findings();
  const group = plan.groups.find(({ skipped }) => !skipped)?.name ?? SCRIPTS_GROUP;
  const { file, line } = problems[0] ?? {};
  findings.tests.push({
    group,
    name: 'The package installs',
    kind: 'outside',
    file,
    line,
    status: 'failed',
    checks: 0,
    problems,
  });
  findings.reachAsScript(group, undefined);
  findings.cutShort.add('');
  return findings;
}
