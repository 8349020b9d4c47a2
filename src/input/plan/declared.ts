// The plan for groups that the `groups` input names.
import { SCRIPTS_GROUP, type Skip } from '../../shared/model.js';
import type { Environment } from '../../shared/text/secrets.js';
import { listOf, quote } from '../../shared/text/words.js';
import { UserError } from '../../shared/user-error.js';
import type { Condition, DeclaredGroup } from '../config/groups.js';
import { keyword } from '../config/values.js';
import { frameworkIn, type Inspection } from './inspection.js';
import {
  type Choice,
  filterSkip,
  type Job,
  MissingPackages,
  type Plan,
  type PlannedGroup,
  scriptsInShard,
  slowSkip,
} from './plan.js';

const OFF = ['', '0', 'false', 'f', 'no', 'off'];

export function holds({ flag, equals }: Condition, env: Environment): boolean {
  const value = env[flag] ?? '';
  if (equals !== undefined) return value === equals;
  return !OFF.includes(value.trim().toLowerCase());
}

// Says what the workflow asked for, never what the variable holds.
function conditionText({ flag, equals }: Condition): string {
  return quote(equals === undefined ? flag : `${flag}=${equals}`);
}

function conditionSkip(group: DeclaredGroup, env: Environment): Skip | undefined {
  const lacking = group.if.filter((condition) => !holds(condition, env));
  const barring = group.unless.filter((condition) => holds(condition, env));
  const reasons: string[] = [];
  const steps: string[] = [];
  if (lacking.length > 0) {
    const flags = listOf(lacking.map(conditionText));
    reasons.push(`it needs ${flags}`);
    steps.push(`set ${flags}`);
  }
  if (barring.length > 0) {
    const flags = listOf(barring.map(conditionText));
    reasons.push(`it does not run with ${flags}`);
    steps.push(`unset ${flags}`);
  }
  if (reasons.length === 0) return undefined;
  return {
    cause: 'condition',
    reason: reasons.join(', and '),
    remedy: `To run this group, ${steps.join(' and ')} in the environment.`,
  };
}

const isScript = ({ dir }: DeclaredGroup, { declaredFiles }: Inspection): boolean =>
  declaredFiles.get(dir)?.[0] === dir;

function frameworkOf(group: DeclaredGroup, inspection: Inspection): string {
  if (!inspection.declaredFiles.has(group.dir)) {
    throw new UserError(
      `The directory ${quote(group.dir)} of the group ${quote(group.name)} does not exist. ` +
        'Correct it in `groups`; it is relative to `working-directory`.',
    );
  }
  if (isScript(group, inspection)) return SCRIPTS_GROUP;
  const known = [...inspection.frameworks, SCRIPTS_GROUP];
  if (group.framework !== undefined) return keyword('framework', group.framework, known);
  const detected = frameworkIn(group.dir, inspection.directories);
  if (detected) return detected;
  throw new UserError(
    `No tests of a known framework were found in ${quote(group.dir)}. ` +
      `Check the names of its files, or give the group ${quote(group.name)} a \`framework\`: ` +
      `${listOf(known.map(quote), 'or')}.`,
  );
}

interface Work {
  jobs: Job[];
  skipped?: Skip;
}

function workOf(
  group: DeclaredGroup,
  framework: string,
  inspection: Inspection,
  choice: Choice,
): Work {
  const { name, dir, env, slow } = group;
  const skipped =
    conditionSkip(group, inspection.env) ?? slowSkip(name, slow, choice, 'it is slow');
  if (skipped) return { jobs: [], skipped };

  if (isScript(group, inspection)) {
    // As `Rscript tests/run_tests.R` would. A framework that it calls applies the filter and the
    // shard.
    const startsIn = group.from ?? '.';
    return {
      jobs: [{ script: dir, groups: [name], declared: { dir, env }, role: 'plain', startsIn }],
    };
  }
  if (framework !== SCRIPTS_GROUP) {
    if (group.from !== undefined) {
      throw new UserError(
        `The group ${quote(name)} has \`from\`, but ${framework} chooses where its files ` +
          'run. Remove `from`, or name a script in `dir`.',
      );
    }
    if (!inspection.installed.has(framework)) {
      throw new MissingPackages([framework], `the group ${quote(name)} needs`, inspection);
    }
    return { jobs: [{ groups: [name], declared: { dir, framework, env }, role: 'runner' }] };
  }

  const files = inspection.declaredFiles.get(dir) ?? [];
  const matching = files.filter((file) => !inspection.unmatched.includes(file));
  if (files.length > 0 && matching.length === 0) {
    return { jobs: [], skipped: filterSkip(choice.filter) };
  }
  const jobs = scriptsInShard(matching, choice.shard).map((script): Job => ({
    script,
    groups: [name],
    declared: { dir, env },
    role: 'plain',
    startsIn: group.from,
  }));
  return { jobs };
}

export function planDeclared(
  declared: DeclaredGroup[],
  inspection: Inspection,
  choice: Choice,
): Plan {
  const groups: PlannedGroup[] = [];
  const jobs: Job[] = [];
  for (const group of declared) {
    const { name, dir, slow } = group;
    const framework = frameworkOf(group, inspection);
    const work = workOf(group, framework, inspection, choice);
    groups.push({ name, dir, framework, scripts: [], seconds: 0, slow, skipped: work.skipped });
    jobs.push(...work.jobs);
  }
  return { groups, jobs, declared: true };
}
