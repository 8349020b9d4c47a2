// A group for each directory that a runner script hands to a framework.
import { posix } from 'node:path';
import { groupBy, unique } from '../../shared/collections.js';
import { SCRIPTS_GROUP, type Skip } from '../../shared/model.js';
import { listOf, quote } from '../../shared/text/words.js';
import type { FrameworkCall, Inspection, Packages, Script } from './inspection.js';
import { type Choice, howToInstall, MissingPackages, type PlannedGroup, slowSkip } from './plan.js';

type Call = FrameworkCall & { script: Script };

const DECLARE_IT = 'To run this group, declare it in `groups`.';

/** A group is named after its directory, in full if the last part is taken. */
export function groupName(dir: string, allDirs: string[]): string {
  const name = posix.basename(dir);
  const isShared = allDirs.some((other) => other !== dir && posix.basename(other) === name);
  if (isShared || name === SCRIPTS_GROUP) return dir;
  return name || 'tests';
}

export const ignoredSkip = (file: string): Skip => ({
  cause: 'ignored',
  reason: `\`.Rbuildignore\` leaves out ${quote(file)}`,
  remedy: DECLARE_IT,
});

function guardRemedy(flags: string[]): string {
  if (flags.length === 0)
    return 'To run this group, make that condition true, or declare the group in `groups`.';
  if (flags.join() === 'NOT_CRAN') return 'Set `NOT_CRAN=true` to run this group.';
  return `Set ${listOf(flags.map(quote))} as that condition asks, and the group will run.`;
}

function guardSkip({ script, flags, conditions }: Call): Skip {
  const runner = quote(script.file);
  const guards = conditions.length > 0 ? conditions : flags;
  if (guards.length === 0) {
    return {
      cause: 'guard',
      reason: `${runner} ended without running the group`,
      remedy: DECLARE_IT,
    };
  }
  return {
    cause: 'guard',
    reason: `${runner} runs the group only under a condition, ${listOf(guards.map(quote))}`,
    remedy: guardRemedy(flags),
  };
}

/** A missing framework is an error, unless the script checks for it and other tests can run. */
function notInstalledSkip(
  { framework, conditions, script }: Call,
  othersCanRun: boolean,
  packages: Packages,
): Skip {
  const isCheckedFor = conditions.some((condition) => condition.includes(framework));
  if (!isCheckedFor || !othersCanRun) {
    throw new MissingPackages([framework], `${quote(script.file)} needs`, packages);
  }
  return {
    cause: 'guard',
    reason: `${quote(framework)} is not installed`,
    remedy: `To run this group, ${howToInstall([framework], packages)}.`,
  };
}

const withoutIgnored = (calls: Call[]): Call[] => calls.filter(({ script }) => !script.ignored);

export function frameworkGroups(inspection: Inspection, choice: Choice): PlannedGroup[] {
  const { scripts, installed } = inspection;
  const allCalls = scripts.flatMap((script) => script.calls.map((call) => ({ ...call, script })));
  const runnable = withoutIgnored(allCalls).filter(
    ({ live, framework }) => live && installed.has(framework),
  );
  // A suite that is wholly behind NOT_CRAN is the package's only suite, not its slow one.
  const hasFastSuite = runnable.some(({ needsNotCran }) => !needsNotCran);
  const located = allCalls.filter(({ dir }) => dir !== undefined);
  const callsByDir = groupBy(located, ({ dir }) => dir ?? '');

  function skipOf(name: string, slow: boolean, first: Call, isLive: boolean): Skip | undefined {
    if (first.script.ignored) return ignoredSkip(first.script.file);
    const asSlow = slowSkip(name, slow, choice, 'it is slow (behind `NOT_CRAN`)');
    if (asSlow) {
      if (isLive) return asSlow;
      return { ...asSlow, remedy: `${guardSkip(first).remedy} Then: ${asSlow.remedy}` };
    }
    if (isLive && !installed.has(first.framework)) {
      return notInstalledSkip(first, runnable.length > 0, inspection);
    }
    return undefined;
  }

  return [...callsByDir].map(([dir, calls]) => {
    const name = groupName(dir, [...callsByDir.keys()]);
    const used = withoutIgnored(calls);
    // So it is of an ignored script only if all of them are.
    const first = used[0] ?? calls[0];
    const isBehindNotCran = used.length > 0 && used.every(({ needsNotCran }) => needsNotCran);
    const slow = hasFastSuite && isBehindNotCran;
    const isLive = used.some(({ live }) => live);
    return {
      name,
      dir,
      framework: first.framework,
      scripts: unique(calls.map(({ script }) => script.file)),
      seconds: 0,
      slow,
      live: isLive,
      skipped: skipOf(name, slow, first, isLive),
      ifUnreached: guardSkip(first),
    };
  });
}
