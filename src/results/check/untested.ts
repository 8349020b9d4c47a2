// A check that ran no tests is green, which is easy to take for tests that passed.
import type { Problem } from '../../model.js';
import { quote } from '../../text/words.js';
import type { Sources } from '../source-finder.js';

const TITLE = 'R CMD check ran no tests';

/** R reads the patterns as Perl's, which is close enough to name a likely cause. */
function matches(pattern: string, script: string): boolean {
  try {
    const expression = new RegExp(pattern, 'i');
    return pattern !== '' && (expression.test('tests') || expression.test(script));
  } catch {
    return false;
  }
}

export function untestedWarnings(sources: Sources): Problem[] {
  const [script] = sources.files('*.{R,r}', 'tests');
  if (script === undefined) return [];
  const patterns = sources.lines('.Rbuildignore');
  const index = patterns.findIndex((pattern) => matches(pattern, script));
  const pattern = patterns[index];
  const fact = `The checkout has ${quote(script)}, but the check ran no test.`;
  if (pattern === undefined) {
    const message = `${fact} Look for \`--no-tests\`, and in \`.Rbuildignore\`.`;
    return [{ level: 'warning', title: TITLE, message }];
  }
  const message = `${fact} The line ${quote(pattern)} of \`.Rbuildignore\` leaves it out.`;
  return [{ level: 'warning', file: '.Rbuildignore', line: index + 1, title: TITLE, message }];
}
