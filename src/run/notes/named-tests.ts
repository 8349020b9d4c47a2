// Whether the test files that the command line names have run.
import { type Side, whyGroupWasSkipped } from '../../shared/model.js';
import { entryFile, isOfGroup, isWithin } from '../../shared/repository-paths.js';
import { quote } from '../../shared/text/words.js';

const NOT_REACHED =
  'No script in `tests` ran a test from it. Check that it has tests, and a name that its ' +
  'framework looks for.';

/** `paths` are from the repository's root. */
export function unrunNamedTests(paths: string[], { tests, groups, cutShort }: Side): string[] {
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
