// Whether any test ran, and why not. A run in which the tests never started must not pass.
import { isTestSupport } from '../../shared/file-kinds.js';
import {
  type Group,
  hasFailed,
  isPartial,
  isRealResult,
  type Run,
  SCRIPTS_GROUP,
  type Side,
  type Skip,
  type Test,
  whyGroupWasSkipped,
} from '../../shared/model.js';
import { entryFile, isOfGroup, isWithin } from '../../shared/repository-paths.js';
import { quote, someOf } from '../../shared/text/words.js';
import { runnerAdvice, unclaimedDirectories } from './discovered.js';
import type { Inspection } from './inspection.js';
import type { Choice, Plan } from './plan.js';

const NO_REASON =
  'The scripts in `tests` ended without running a test file. Name the directory in `groups`.';
const NOT_REACHED =
  'No script in `tests` ran a test from it. Check that it has tests, and a name that its ' +
  'framework looks for.';

/** Tests that no script reaches are easy to forget. */
function unreachedNotes(inspection: Inspection, prefix: string, groups: Group[]): string[] {
  const claimed = groups.map(({ dir }) => ({ dir: dir?.slice(prefix.length) }));
  const dirs = unclaimedDirectories(inspection, claimed).filter((dir) => dir.startsWith('tests/'));
  return dirs.map(
    (dir) => `${quote(prefix + dir)} has tests that no script ran. ${runnerAdvice(dir)}`,
  );
}

/** A project's files that were left to a framework, and of which the run shows no test. */
function unrunFileNotes({ leftToFramework }: Inspection, prefix: string, tests: Test[]): string[] {
  const withTests = new Set(tests.map(({ file }) => file));
  const files = leftToFramework.filter((file) => !isTestSupport(file)).map((file) => prefix + file);
  const unrun = files.filter((file) => !withTests.has(file));
  if (unrun.length === 0) return [];
  return [
    `No test of ${someOf(unrun.map(quote))} ran. ` +
      'Check that each file has tests, and that the runner script asks for the file.',
  ];
}

function nothingMatches(filter = ''): string {
  return (
    `No test file matches the filter ${quote(filter)}. ` +
    '`filter` is a regular expression on file names, such as `plot|table`.'
  );
}

function skipsOf(groups: Group[]): (Skip & { name: string })[] {
  return groups.flatMap(({ name, skipped }) => (skipped ? [{ name, ...skipped }] : []));
}

/** Why what ran does not count as the package's tests, if it does not. */
function whyNoSuiteRan(
  plan: Plan,
  inspection: Inspection,
  { filter, shard }: Choice,
  groups: Group[],
): string | undefined {
  const suites = groups.filter(({ framework }) => plan.declared || framework !== undefined);
  if (suites.some(({ skipped }) => !skipped)) return undefined;
  const skips = skipsOf(suites.length > 0 ? suites : groups);
  const isFiltered = skips.some(({ cause }) => cause === 'filter');
  if (plan.declared) return isFiltered ? nothingMatches(filter) : undefined;

  const [unclaimed] = unclaimedDirectories(inspection, []);
  if (suites.length === 0 && unclaimed !== undefined) {
    const advice = runnerAdvice(unclaimed);
    return `No tests ran: no script in \`tests\` runs ${quote(unclaimed)}. ${advice}`;
  }
  // A shard may have been dealt none of the scripts.
  const scriptGroups = shard ? plan.groups.filter(({ name }) => name === SCRIPTS_GROUP) : groups;
  const scriptsRan = scriptGroups.some(({ skipped }) => !skipped);
  if (scriptsRan && suites.every(({ skipped }) => skipped?.cause === 'ignored')) return undefined;
  if (isFiltered) return nothingMatches(filter);

  const reasons = skips.map((skip) => whyGroupWasSkipped(skip.name, skip));
  return `No tests ran. ${reasons.join(' ') || NO_REASON}`;
}

/** What only a live run knows. */
export interface Planned {
  plan: Plan;
  inspection: Inspection;
  choice: Choice;
  prefix: string;
  /** The test files and directories that the command line names, from the package. */
  namedTests?: string[];
  /** The names in a directory, which is given from the package. */
  namesIn: (dir: string) => string[];
}

function misnamedFiles({ dir, framework = '' }: Group, planned: Planned): string[] {
  const pattern = planned.inspection.filePatterns[framework];
  if (dir === undefined || pattern === undefined) return [];

  const names = planned.namesIn(dir.slice(planned.prefix.length));
  const runs = new RegExp(pattern);
  const others = names.filter((name) => /\.[rR]$/.test(name) && !isTestSupport(name));
  if (others.length === 0 || names.some((name) => runs.test(name))) return [];
  return [
    `No test ran in ${quote(dir)}: it has ${someOf(others.map(quote))}, but this version of ` +
      `${framework} looks for names that match ${quote(pattern)}. Rename the files.`,
  ];
}

/** `paths` are from the repository's root. */
function unrunNamedTests(paths: string[], { tests, groups, cutShort }: Side): string[] {
  // A run that ended early has failed for its own reason.
  if (cutShort.length > 0) return [];
  return paths.flatMap((path) => {
    const own = groups.filter((group) => isOfGroup(path, group));
    const isRunner = own.some(({ scripts, skipped }) => scripts.includes(path) && !skipped);
    if (isRunner || tests.some((test) => isWithin(entryFile(test), path))) return [];
    const { name = '', skipped } = own[0] ?? {};
    const cause =
      skipped && skipped.cause !== 'filter' ? whyGroupWasSkipped(name, skipped) : NOT_REACHED;
    return [`${quote(path)} did not run. ${cause}`];
  });
}

/** The causes that only the plan and the checkout show. A run stores them. */
export function checkThatTestsRan(head: Side, planned: Planned): Pick<Run, 'errors' | 'notes'> {
  const { plan, inspection, choice, prefix } = planned;
  const named = planned.namedTests?.map((path) => prefix + path);
  if (named) return { errors: unrunNamedTests(named, head), notes: [] };

  const { tests, groups, cutShort } = head;
  const withTests = new Set(
    tests.filter(({ kind }) => kind !== 'outside').map(({ group }) => group),
  );
  const expected = plan.groups.filter(({ skipped, live = true }) => !skipped && live);
  const wasDue = ({ name, skipped }: Group): boolean =>
    !skipped || (cutShort.length > 0 && expected.some((group) => group.name === name));
  const idle = groups.filter((group) => wasDue(group) && !withTests.has(group.name));
  const misnamed = idle.flatMap((group) => misnamedFiles(group, planned));

  const isWhole = cutShort.length === 0 && !choice.filter && !choice.shard && !choice.groups;
  const unreached = isWhole
    ? [...unreachedNotes(inspection, prefix, groups), ...unrunFileNotes(inspection, prefix, tests)]
    : [];
  // A framework that objects to finding no file has failed the run already.
  if (tests.some(hasFailed)) return { errors: [], notes: [...misnamed, ...unreached] };

  const cause = whyNoSuiteRan(plan, inspection, choice, groups);
  if (cause === undefined) return { errors: misnamed, notes: unreached };
  return { errors: [...misnamed, cause], notes: [] };
}

/** These follow from a stored run, so they hold for merged shards and for logs too. */
export function emptyGroupErrors(run: Run): string[] {
  if (isPartial(run) || run.errors.length > 0) return [];
  const withTests = new Set(run.head.tests.map(({ group }) => group));
  const isEmpty = ({ name, skipped, unlistedPasses }: Group): boolean =>
    !skipped && !unlistedPasses && !withTests.has(name);
  const failed = run.head.tests.filter(hasFailed);
  return run.head.groups.filter(isEmpty).map(({ name, scripts, framework = 'its framework' }) => {
    const hasScriptFailed = failed.some(({ file = '' }) => scripts.includes(file));
    if (hasScriptFailed) return `The group ${quote(name)} ran no test, as its script failed.`;
    return (
      `The group ${quote(name)} ran no test. ` +
      `Check that its files have tests, and names that ${framework} looks for.`
    );
  });
}

/** For a run whose failures the base has too. They are forgiven only beside a test that ran. */
export function whyOldFailuresCount({ tests }: Side): string | undefined {
  if (tests.some(isRealResult)) return undefined;
  return (
    'No test ran, because of a failure that the base has too. Until that failure is fixed, ' +
    '`fail-on: new-failures` cannot tell what this change breaks.'
  );
}

/** The user's own conditions may leave nothing to run. That passes, but is not green. */
export function whyNothingRan(
  run: Run,
  counts: Record<Test['status'], number>,
): string | undefined {
  if (counts.passed > 0 || isPartial(run) || run.head.groups.length === 0) return undefined;
  const cause = counts.skipped > 0 ? 'every test skipped itself' : 'every group was skipped';
  return `No test ran: ${cause}.`;
}
