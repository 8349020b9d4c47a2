// Checks that a change has put where testit never looks at them.
import type { Parity } from '../../compare/parity.js';
import { ignoredChecksIn } from '../../compare/tests/fates.js';
import { keyOf, uniqueBy } from '../../shared/collections.js';
import type { IgnoredChecks, Problem } from '../../shared/model.js';
import { plural, quote } from '../../shared/text/words.js';
import { type Block, type Detail, type Inline, limited, prose } from '../document.js';
import { itemOf } from './test-changes.js';

const TITLE = 'Checks that testit ignores';
const ADVICE =
  'testit checks `(…)` only directly inside `assert()`, and not inside a function. Move the ' +
  'checks into the `assert()` block, or write them with `stopifnot()`.';

export const ignoredChecksOf = ({ tests = [] }: Parity): IgnoredChecks[] =>
  uniqueBy(tests.flatMap(ignoredChecksIn), ({ file, line }) => keyOf(file, line));

function whereIgnored({ count, name }: IgnoredChecks): string {
  const place = name === undefined ? 'a function' : `the helper function ${quote(`${name}()`)}`;
  return `${plural(count, 'check')} in ${place} can never fail`;
}

export function ignoredCheckProblems(parity: Parity): Problem[] {
  return ignoredChecksOf(parity).map((checks) => {
    const { file, line } = checks;
    const message = `${whereIgnored(checks)}. ${ADVICE}`;
    return { level: 'warning', file, line, title: TITLE, message };
  });
}

export function ignoredCheckBlocks({ tests = [] }: Parity, detail: Detail): Block[] {
  const cuts = tests.filter((change) => ignoredChecksIn(change).length > 0);
  const items = cuts.map((change): Inline[] => [
    ...itemOf(change),
    ...ignoredChecksIn(change).flatMap((place): Inline[] => [
      ...prose(`. ${whereIgnored(place)} (`),
      { place, show: 'all' },
      ')',
    ]),
    '.',
  ]);
  return limited(items, detail, (list) => [
    { paragraph: [{ strong: `${TITLE}.` }, ' ', ...prose(ADVICE)] },
    { list },
  ]);
}
