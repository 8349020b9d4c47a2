// The plan for a package's own runner scripts.
import { posix } from 'node:path';
import { SCRIPTS_GROUP, type Skip } from '../../shared/model.js';
import { quote, someOf } from '../../shared/text/words.js';
import { UserError } from '../../shared/user-error.js';
import { frameworkGroups, ignoredSkip } from './framework-groups.js';
import type { Inspection, Script } from './inspection.js';
import {
  type Choice,
  filterSkip,
  type Job,
  type Plan,
  type PlannedGroup,
  scriptsInShard,
} from './plan.js';

/** Directories of a framework's tests that no runner script is known to reach. */
export function unclaimedDirectories(
  { directories }: Pick<Inspection, 'directories'>,
  groups: { dir?: string }[],
): string[] {
  const claimed = new Set(groups.map(({ dir }) => dir));
  const candidates = directories.filter(
    ({ framework, ignored, sourced }) => framework && !ignored && !sourced,
  );
  return candidates.map(({ dir }) => dir).filter((dir) => !claimed.has(dir));
}

export function runnerAdvice(dir: string): string {
  const declaration = `groups: "${posix.basename(dir)}: ${dir}"`;
  return `Add a runner script to \`tests\`, or declare the directory: ${quote(declaration)}.`;
}

function noScriptsError(unclaimedDir: string | undefined, uncalled: string[]): UserError {
  if (uncalled.length > 0) {
    return new UserError(
      `No tests can run: no script calls the test functions in ${someOf(uncalled.map(quote))}. ` +
        'Add a runner script to `tests`, or name yours in `groups`.',
    );
  }
  if (unclaimedDir === undefined) {
    return new UserError(
      'No tests were found: the package has no `tests/*.R`. Add tests, for example with ' +
        '`usethis::use_testthat()`, or name their directory in `groups`.',
    );
  }
  return new UserError(
    `No tests can run: no script in \`tests\` runs ${quote(unclaimedDir)}. ` +
      runnerAdvice(unclaimedDir),
  );
}

const isPlain = (script: Script): boolean => script.calls.length === 0;

/** Undefined if running the script would add nothing. */
function runnerJob({ file, calls, checks }: Script, groups: PlannedGroup[]): Job | undefined {
  const expected = groups.filter(({ scripts, skipped }) => scripts.includes(file) && !skipped);
  const hasUnknownDir = calls.some(({ dir }) => dir === undefined);
  if (expected.length === 0 && !checks && !hasUnknownDir) return undefined;
  return { script: file, groups: expected.map(({ name }) => name), role: 'runner' };
}

function plainJob(file: string, isChosen: boolean, mayBeRunner: boolean): Job | undefined {
  if (isChosen) return { script: file, groups: [SCRIPTS_GROUP], role: 'plain' };
  if (mayBeRunner) return { script: file, groups: [], role: 'perhaps' };
  return undefined;
}

function scriptGroup(name: string, scripts: string[], skipped?: Skip): PlannedGroup {
  return { name, scripts, seconds: 0, slow: false, skipped };
}

/** An ignored script that names a directory is already shown, as that directory's group. */
function ignoredScriptGroups(scripts: Script[]): PlannedGroup[] {
  const unshown = scripts.filter(
    ({ ignored, calls }) => ignored && calls.every(({ dir }) => dir === undefined),
  );
  return unshown.map(({ file }) => scriptGroup(posix.basename(file), [file], ignoredSkip(file)));
}

export function planDiscovered(inspection: Inspection, choice: Choice): Plan {
  const { scripts, unmatched, templates } = inspection;
  const groups = frameworkGroups(inspection, choice);
  const unclaimed = unclaimedDirectories(inspection, groups);
  if (scripts.length + templates.length === 0)
    throw noScriptsError(unclaimed[0], inspection.leftToFramework);

  const used = scripts.filter(({ ignored }) => !ignored);
  const plain = used.filter(isPlain).map(({ file }) => file);
  const matching = plain.filter((file) => !unmatched.includes(file));
  const chosen = scriptsInShard(matching, choice.shard);

  const jobs = templates.map((script): Job => ({
    script,
    groups: [SCRIPTS_GROUP],
    role: 'template',
  }));
  for (const script of used) {
    const job = isPlain(script)
      ? plainJob(script.file, chosen.includes(script.file), unclaimed.length > 0)
      : runnerJob(script, groups);
    if (job) jobs.push({ ...job, startsIn: script.startsIn });
  }

  if (plain.length + templates.length > 0) {
    const isFiltered = matching.length + templates.length === 0;
    const skipped = isFiltered ? filterSkip(choice.filter) : undefined;
    groups.push(scriptGroup(SCRIPTS_GROUP, [...templates, ...plain], skipped));
  }
  groups.push(...ignoredScriptGroups(scripts));
  return { groups, jobs, declared: false };
}
