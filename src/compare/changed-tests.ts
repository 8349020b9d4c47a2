// Which tests a change has added or edited, and which of those did not run.
import { posix } from 'node:path';
import { groupBy, keyOf } from '../shared/collections.js';
import type { Definition, Place, Side, Test } from '../shared/model.js';
import { isCutShort } from '../shared/repository-paths.js';
import { quote } from '../shared/text/words.js';
import type { TestChange } from './tests/fates.js';
import { type Pair, placeKey, ran } from './tests/written-tests.js';

export interface UnrunTest extends Place {
  name: string;
  reason: string;
  /** How to run it. */
  remedy: string;
}

/** A side that an earlier release stored has no shapes. */
function shapesAreKnown(...sides: Side[]): boolean {
  return sides.every(({ definitions }) => definitions.every(({ shape }) => shape !== undefined));
}

/** Those of one side's definitions whose code the other side has nowhere. */
export function definitionsOnlyIn(side: Side, other: Side): Definition[] {
  const field = shapesAreKnown(side, other) ? 'shape' : 'body';
  const known = new Set(other.definitions.map((definition) => definition[field]));
  const own = side.definitions.filter((definition) => !known.has(definition[field]));
  // describe() is only a heading for the tests inside it.
  const headings = new Set(
    side.definitions.map(({ file, name = '' }) =>
      keyOf(file, name.split(' / ').slice(0, -1).join(' / ')),
    ),
  );
  return own.filter(({ file, name }) => name === undefined || !headings.has(keyOf(file, name)));
}

export function editedPairs(pairs: Pair[], base: Side, head: Side): Pair[] {
  const edited = new Set(definitionsOnlyIn(head, base).map(placeKey));
  return pairs.filter(({ now }) => edited.has(placeKey(now)));
}

function remedyForSkip(reason: string): string {
  if (/\bon CRAN\b/i.test(reason)) return 'Set `NOT_CRAN=true` to run such tests.';
  const isAbsent = /not installed|cannot be loaded/.test(reason);
  return isAbsent
    ? 'Install the missing package to run such tests.'
    : 'To try a skipped test, run it where the skip does not apply.';
}

function whyUnrun(
  definition: Definition,
  results: Test[],
  head: Side,
): Pick<UnrunTest, 'reason' | 'remedy'> | undefined {
  const { group, file, line = 0 } = definition;
  const own = results.filter((test) => test.line === line && test.kind !== 'outside');
  if (own.some(ran)) return undefined;
  const skip = own[0] ?? results.find((test) => test.kind === 'outside' && !ran(test));
  if (skip) {
    const { reason = '' } = skip;
    return { reason: `Skipped: ${reason.replace(/\.$/, '')}`, remedy: remedyForSkip(reason) };
  }

  const skipped = head.groups.find(({ name }) => name === group)?.skipped;
  if (skipped && skipped.cause !== 'filter') {
    return {
      reason: `The group ${quote(group)} was skipped: ${skipped.reason}`,
      remedy: skipped.remedy,
    };
  }
  if (!isCutShort(file, head)) return undefined;
  return { reason: 'The file ended early', remedy: 'Fix the error that ends the file.' };
}

/** `lost` are left out, since the report already says that they no longer run. */
export function unrunTests(base: Side, head: Side, lost: TestChange[]): UnrunTest[] {
  const resultsByFile = groupBy(head.tests, ({ file }) => file);
  const said = new Set(lost.flatMap(({ now }) => (now ? placeKey(now) : [])));
  return definitionsOnlyIn(head, base).flatMap((definition) => {
    const { file, line, name = posix.basename(file) } = definition;
    if (said.has(placeKey(definition))) return [];
    const why = whyUnrun(definition, resultsByFile.get(file) ?? [], head);
    return why ? [{ name, file, line, ...why }] : [];
  });
}
