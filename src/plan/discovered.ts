// The plan for a package's own runner scripts.
import { posix } from 'node:path';
import { groupBy, unique } from '../collections.js';
import { SCRIPTS_GROUP, type Skip } from '../model.js';
import { listOf, quote } from '../text/words.js';
import { UserError } from '../user-error.js';
import type { FrameworkCall, Inspection, Script } from './inspection.js';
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

type Call = FrameworkCall & { script: Script };

/** A group is named after its directory, in full if the last part is taken. */
export function groupName(dir: string, allDirs: string[]): string {
  const name = posix.basename(dir);
  const taken =
    name === SCRIPTS_GROUP ||
    allDirs.some((other) => other !== dir && posix.basename(other) === name);
  return taken ? dir : name || 'tests';
}

const ignoredSkip = (file: string): Skip => ({
  cause: 'ignored',
  reason: `\`.Rbuildignore\` leaves out ${quote(file)}`,
  remedy: 'Declare it in `groups` to run it.',
});

function guardSkip({ script, flags, conditions }: Call): Skip {
  const runner = quote(script.file);
  if (conditions.length + flags.length === 0)
    return {
      cause: 'guard',
      reason: `${runner} ended without running it`,
      remedy: 'Declare it in `groups` to run it.',
    };
  const guard = listOf((conditions.length > 0 ? conditions : flags).map(quote));
  if (flags.length === 0)
    return {
      cause: 'guard',
      reason: `${runner} guards it with ${guard}`,
      remedy: 'Meet that condition, or declare the group in `groups`, to run it.',
    };
  const remedy =
    flags.join() === 'NOT_CRAN'
      ? 'Set `NOT_CRAN=true` to run it.'
      : `Set ${listOf(flags.map(quote))} as that condition asks to run it.`;
  return { cause: 'guard', reason: `${runner} guards it with ${guard}`, remedy };
}

function frameworkGroups(calls: Call[], inspection: Inspection, choice: Choice): PlannedGroup[] {
  const byDir = groupBy(
    calls.filter(({ dir }) => dir !== undefined),
    ({ dir }) => dir ?? '',
  );
  const used = (all: Call[]): Call[] => all.filter(({ script }) => !script.ignored);
  const mayRun = (call: Call): boolean => call.live && inspection.installed.has(call.framework);
  // A suite that is wholly behind NOT_CRAN is the package's only suite, not its slow one.
  const hasFast = used(calls).some((call) => mayRun(call) && !call.needsNotCran);
  return [...byDir].map(([dir, all]) => {
    const name = groupName(dir, [...byDir.keys()]);
    const own = used(all);
    const first = own[0] ?? all[0];
    const slow = hasFast && own.length > 0 && own.every(({ needsNotCran }) => needsNotCran);
    let skipped =
      own.length === 0
        ? ignoredSkip(first.script.file)
        : slowSkip(name, slow, choice, 'it is slow (behind `NOT_CRAN`)');
    if (skipped?.cause === 'slow' && !own.some(({ live }) => live))
      skipped.remedy = `${guardSkip(first).remedy} Then: ${skipped.remedy}`;
    if (!skipped && own.some(({ live }) => live) && !inspection.installed.has(first.framework)) {
      const missing = new MissingPackages([first.framework], `${quote(first.script.file)} needs`);
      const optional =
        first.conditions.some((condition) => condition.includes(first.framework)) &&
        used(calls).some(mayRun);
      if (!optional) throw missing;
      skipped = {
        cause: 'guard',
        reason: `${quote(first.framework)} is not installed`,
        remedy: 'Install it to run the group.',
      };
    }
    const scripts = unique(all.map(({ script }) => script.file));
    return {
      name,
      dir,
      framework: first.framework,
      scripts,
      seconds: 0,
      slow,
      skipped,
      ifUnreached: guardSkip(first),
    };
  });
}

/** Directories of a framework's tests that no runner script is known to reach. */
export const unclaimedDirectories = (
  inspection: Inspection,
  groups: { dir?: string }[],
): string[] =>
  inspection.directories
    .filter(
      ({ dir, framework, ignored, sourced }) =>
        framework && !ignored && !sourced && !groups.some((group) => group.dir === dir),
    )
    .map(({ dir }) => dir);

export const runnerAdvice = (dir: string): string =>
  `Add a runner script to \`tests\`, or declare the directory: ${quote(`groups: "${posix.basename(dir)}: ${dir}"`)}.`;

export function planDiscovered(inspection: Inspection, choice: Choice): Plan {
  const calls = inspection.scripts.flatMap((script) =>
    script.calls.map((call) => ({ ...call, script })),
  );
  const groups = frameworkGroups(calls, inspection, choice);
  const unclaimed = unclaimedDirectories(inspection, groups);
  if (inspection.scripts.length === 0) {
    throw new UserError(
      unclaimed[0] === undefined
        ? 'No tests were found: the package has no `tests/*.R`. Add tests, for example with `usethis::use_testthat()`, or name their directory in `groups`.'
        : `No tests can run: no script in \`tests\` runs ${quote(unclaimed[0])}. ${runnerAdvice(unclaimed[0])}`,
    );
  }
  const plain = inspection.scripts
    .filter((script) => script.calls.length === 0 && !script.ignored)
    .map(({ file }) => file);
  const matching = plain.filter((file) => !inspection.unmatched.includes(file));
  const jobs = inspection.scripts
    .filter(({ ignored }) => !ignored)
    .flatMap(({ file, calls: own, checks }): Job[] => {
      if (own.length === 0) {
        if (matching.includes(file) && inShard(matching.indexOf(file), choice))
          return [{ script: file, groups: [SCRIPTS_GROUP], role: 'plain' }];
        return unclaimed.length > 0 ? [{ script: file, groups: [], role: 'perhaps' }] : [];
      }
      const expected = groups
        .filter(({ scripts, skipped }) => scripts.includes(file) && !skipped)
        .map(({ name }) => name);
      const needed = expected.length > 0 || checks || own.some(({ dir }) => dir === undefined);
      return needed ? [{ script: file, groups: expected, role: 'runner' }] : [];
    });
  const others = (name: string, scripts: string[], skipped?: Skip): PlannedGroup => ({
    name,
    scripts,
    seconds: 0,
    slow: false,
    skipped,
  });
  if (plain.length > 0)
    groups.push(
      others(SCRIPTS_GROUP, plain, matching.length === 0 ? filterSkip(choice.filter) : undefined),
    );
  for (const { file, calls: own, ignored } of inspection.scripts) {
    if (ignored && !own.some(({ dir }) => dir !== undefined))
      groups.push(others(posix.basename(file), [file], ignoredSkip(file)));
  }
  for (const file of inspection.templates) {
    groups.push(
      others(posix.basename(file), [file], {
        cause: 'ignored',
        reason: '`.Rin` files are not run',
        remedy: 'Commit the script that it writes to run that.',
      }),
    );
  }
  return { groups, jobs, declared: false };
}
