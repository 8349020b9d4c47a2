// A run in which the tests never started must not pass.
import { type Group, SCRIPTS_GROUP } from '../model.js';
import { runnerAdvice, unclaimedDirectories } from '../plan/discovered.js';
import { quote } from '../text/words.js';
import type { Subject } from '../build/subject.js';

/** Tests that no script reaches are easy to forget. */
export function unreachedNotes({ plan, inspection, prefix }: Subject, groups: Group[]): string[] {
  const dirs = plan.declared
    ? []
    : unclaimedDirectories(
        inspection,
        groups.map(({ dir }) => ({ dir: dir?.slice(prefix.length) })),
      );
  return dirs
    .filter((dir) => dir.startsWith('tests/'))
    .map((dir) => `${quote(prefix + dir)} has tests that no script ran. ${runnerAdvice(dir)}`);
}

/** Why what ran does not count as the package's tests, if it does not. */
export function whyNothingRan(
  { plan, inspection, config }: Subject,
  groups: Group[],
): string | undefined {
  const suites = groups.filter(({ framework }) => plan.declared || framework !== undefined);
  if (suites.some(({ skipped }) => !skipped)) return undefined;
  const skips = (suites.length > 0 ? suites : groups).flatMap(({ name, skipped }) =>
    skipped ? [{ name, ...skipped }] : [],
  );
  const filtered = `No test file matches the filter ${quote(config.filter ?? '')}. It is a regular expression on file names, such as \`plot|table\`.`;
  if (plan.declared) return skips.some(({ cause }) => cause === 'filter') ? filtered : undefined;
  const [unclaimed] = unclaimedDirectories(inspection, []);
  const scriptsRan = config.shard
    ? plan.groups.some(({ name, skipped }) => name === SCRIPTS_GROUP && !skipped)
    : groups.some(({ skipped }) => !skipped);
  if (suites.length === 0 && unclaimed !== undefined)
    return `No tests ran: no script in \`tests\` runs ${quote(unclaimed)}. ${runnerAdvice(unclaimed)}`;
  if (scriptsRan && suites.every(({ skipped }) => skipped?.cause === 'ignored')) return undefined;
  if (skips.some(({ cause }) => cause === 'filter')) return filtered;
  const reasons = skips.map(
    ({ name, reason, remedy }) => `${quote(name)} was skipped: ${reason}. ${remedy}`,
  );
  return `No tests ran. ${reasons.join(' ') || 'The scripts in `tests` ended without running a test file. Name the directory in `groups`.'}`;
}
