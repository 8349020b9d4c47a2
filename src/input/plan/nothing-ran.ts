// A run in which the tests never started must not pass.
import { type Group, SCRIPTS_GROUP, type Skip } from '../../shared/model.js';
import { quote } from '../../shared/text/words.js';
import { runnerAdvice, unclaimedDirectories } from './discovered.js';
import type { Inspection } from './inspection.js';
import type { Choice, Plan } from './plan.js';

const NO_REASON =
  'The scripts in `tests` ended without running a test file. Name the directory in `groups`.';

/** Tests that no script reaches are easy to forget. */
export function unreachedNotes(inspection: Inspection, prefix: string, groups: Group[]): string[] {
  const claimed = groups.map(({ dir }) => ({ dir: dir?.slice(prefix.length) }));
  const dirs = unclaimedDirectories(inspection, claimed).filter((dir) => dir.startsWith('tests/'));
  return dirs.map(
    (dir) => `${quote(prefix + dir)} has tests that no script ran. ${runnerAdvice(dir)}`,
  );
}

function nothingMatches(filter = ''): string {
  return (
    `No test file matches the filter ${quote(filter)}. ` +
    'It is a regular expression on file names, such as `plot|table`.'
  );
}

function skipsOf(groups: Group[]): (Skip & { name: string })[] {
  return groups.flatMap(({ name, skipped }) => (skipped ? [{ name, ...skipped }] : []));
}

/** Why what ran does not count as the package's tests, if it does not. */
export function whyNothingRan(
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

  const reasons = skips.map(
    ({ name, reason, remedy }) => `${quote(name)} was skipped: ${reason}. ${remedy}`,
  );
  return `No tests ran. ${reasons.join(' ') || NO_REASON}`;
}
