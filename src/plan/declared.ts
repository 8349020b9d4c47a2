// The plan for groups that the `groups` input names.
import type { Condition, DeclaredGroup } from '../config/groups.js';
import { keyword } from '../config/values.js';
import { SCRIPTS_GROUP, type Skip } from '../model.js';
import type { Environment } from '../text/secrets.js';
import { listOf, quote } from '../text/words.js';
import { UserError } from '../user-error.js';
import type { Inspection } from './inspection.js';
import {
  type Choice,
  filterSkip,
  inShard,
  type Job,
  MissingPackages,
  type Plan,
  type PlannedGroup,
  slowSkip,
} from './plan.js';

const OFF = ['', '0', 'false', 'f', 'no', 'off'];

export function holds({ flag, equals }: Condition, env: Environment): boolean {
  return equals === undefined
    ? !OFF.includes((env[flag] ?? '').trim().toLowerCase())
    : (env[flag] ?? '') === equals;
}

// Says what the workflow asked for, never what the variable holds.
function conditionSkip(group: DeclaredGroup, env: Environment): Skip | undefined {
  const written = ({ flag, equals }: Condition): string =>
    quote(equals === undefined ? flag : `${flag}=${equals}`);
  const lacking = listOf(group.if.filter((condition) => !holds(condition, env)).map(written));
  const barring = listOf(group.unless.filter((condition) => holds(condition, env)).map(written));
  if (!lacking && !barring) return undefined;
  const reason = [lacking && `it needs ${lacking}`, barring && `it does not run with ${barring}`]
    .filter(Boolean)
    .join(', and ');
  const steps = [lacking && `set ${lacking}`, barring && `unset ${barring}`]
    .filter(Boolean)
    .join(' and ');
  return { cause: 'condition', reason, remedy: `To run it, ${steps} in the environment.` };
}

function frameworkOf(group: DeclaredGroup, inspection: Inspection): string {
  const known = [...inspection.frameworks, SCRIPTS_GROUP];
  if (!inspection.declaredFiles.has(group.dir)) {
    throw new UserError(
      `The directory ${quote(group.dir)} of the group ${quote(group.name)} does not exist. ` +
        'Correct it in `groups`; it is relative to `working-directory`.',
    );
  }
  const detected = inspection.directories.find(({ dir }) => dir === group.dir)?.framework;
  const framework =
    group.framework === undefined ? detected : keyword('framework', group.framework, known);
  if (framework) return framework;
  throw new UserError(
    `No tests of a known framework were found in ${quote(group.dir)}. Check the names of its files, ` +
      `or give the group ${quote(group.name)} a \`framework\`: ${listOf(known.map(quote), 'or')}.`,
  );
}

export function planDeclared(
  declared: DeclaredGroup[],
  inspection: Inspection,
  choice: Choice,
): Plan {
  const jobs: Job[] = [];
  const groups = declared.map((group): PlannedGroup => {
    const { name, dir, env, slow } = group;
    const framework = frameworkOf(group, inspection);
    let skipped =
      conditionSkip(group, inspection.env) ?? slowSkip(name, slow, choice, 'it is slow');
    if (!skipped && framework === SCRIPTS_GROUP) {
      const all = inspection.declaredFiles.get(dir) ?? [];
      const scripts = all.filter((file) => !inspection.unmatched.includes(file));
      if (scripts.length < all.length && scripts.length === 0) skipped = filterSkip(choice.filter);
      for (const script of scripts.filter((_, position) => inShard(position, choice))) {
        jobs.push({ script, groups: [name], declared: { dir, env }, role: 'plain' });
      }
    } else if (!skipped) {
      if (!inspection.installed.has(framework))
        throw new MissingPackages([framework], `the group ${quote(name)} needs`);
      jobs.push({ groups: [name], declared: { dir, framework, env }, role: 'runner' });
    }
    return { name, dir, framework, scripts: [], seconds: 0, slow, skipped };
  });
  return { groups, jobs, declared: true };
}
