// Many changes to tests in one pull request, since R takes seconds to test each side.
import { isLost } from '../../src/compare/tests/fates.js';
import { judge } from '../../src/report/report.js';
import type { Files } from './files.js';
import { GRADE, withTestthat } from './packages.js';
import { pullRequest } from './step.js';

/** The text of a test file at the base, and at the head. */
type Change = [before: string, after: string];

const fileOf = (index: number) => `tests/testthat/test-${index}.R`;

/** With a function and descriptions of its own, no case can stand in for another. */
function apart(code: string, index: number) {
  return code.replace(/grade\b/g, `grade${index}`).replace(/test_that\("/g, `$&${index} `);
}

const filesOf = (texts: string[]): Files =>
  Object.fromEntries(texts.map((text, index) => [fileOf(index), apart(text, index)]));

/** `helpers` are what the head's helper.R holds for each case. */
export async function compareCases(
  changes: Change[],
  inputs: Record<string, string>,
  helpers = '',
) {
  const forEach = (code: string) => changes.map((_, index) => apart(code, index)).join('');
  const before = filesOf(changes.map(([text]) => text));
  const after = filesOf(changes.map(([, text]) => text));
  const pull = await pullRequest(
    withTestthat({ NAMESPACE: '', 'R/grade.R': forEach(GRADE), ...before }),
    { ...after, ...(helpers && { 'tests/testthat/helper.R': forEach(helpers) }) },
  );
  const step = await pull.step({ inputs });
  const { tests = [], newTests = [] } = judge(step.run).parity ?? {};
  const cases = changes.map((_, index) => {
    const own = tests.filter(({ was }) => was.file === fileOf(index));
    const said = step.comment.split('\n').filter((line) => line.includes(fileOf(index)));
    return {
      lost: own.filter(isLost).reduce((total, { count }) => total + count, 0),
      added: newTests.filter(({ file }) => file === fileOf(index)).length,
      said: said.join('\n'),
    };
  });
  return { ...step, cases };
}
