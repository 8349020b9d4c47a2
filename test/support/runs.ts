// Runs and sides, written briefly.
import fc from 'fast-check';
import {
  emptyRun,
  emptySide,
  type FileCoverage,
  type Run,
  type Side,
  type Test,
} from '../../src/shared/model.js';

export const aTest = (name: string, fields: Partial<Test> = {}): Test => ({
  group: 'unit',
  name,
  kind: 'named',
  file: 'tests/unit/a.R',
  line: 1,
  status: 'passed',
  checks: 1,
  problems: [],
  ...fields,
});

export const failing = (name: string, message: string, line = 1, file = 'tests/unit/a.R') =>
  aTest(name, {
    file,
    line,
    status: 'failed',
    problems: [{ level: 'error', file, line, title: name, message }],
  });

export const aSide = (fields: Partial<Side> = {}): Side => ({
  ...emptySide(),
  groups: [{ name: 'unit', dir: 'tests/unit', scripts: [], seconds: 1 }],
  tests: [aTest('works')],
  ...fields,
});

export const aRun = (fields: Partial<Run> = {}): Run => ({
  ...emptyRun('job', { failOn: ['failures'] }),
  commits: { tested: 'a'.repeat(40), head: 'b'.repeat(40), base: 'c'.repeat(40) },
  head: aSide(),
  ...fields,
});

/**
 * One character for each line: `+` ran, `-` did not, a space is no code. A letter is no code
 * either, and starts a function.
 */
export function listing(marks: string, file = 'R/a.R'): FileCoverage {
  const rows: FileCoverage['rows'] = [];
  let functionName = 'f';
  for (const [index, mark] of [...marks].entries()) {
    const line = index + 1;
    if (mark === '+') rows.push([line, functionName, 1]);
    else if (mark === '-') rows.push([line, functionName, 0]);
    else if (/[a-z]/.test(mark)) functionName = mark;
  }
  return { file, rows };
}

// Text that means something to Markdown, XML or the runner.
const TRICKS = [
  '`',
  '```',
  '~~~',
  '\n',
  '\n\n',
  '\r',
  '|',
  '\\',
  '<b>',
  '</details>',
  '<!-- r-test-action:end -->',
  '@name',
  '#12',
  '[a](b)',
  '![a](b)',
  '!',
  '**',
  '_',
  '&lt;',
  '# ',
  '- ',
  '1. ',
  '> ',
  '::error::',
  '##[group]',
  'Error: ',
  'https://example.org',
  ']]>',
  '\0',
  '\ud83d',
  '😀',
  ' ',
  '    ',
  'a',
  '$x$',
];

const anyCharacters = fc.string({ unit: 'binary', maxLength: 3 });
const hostilePart = fc.oneof(fc.constantFrom(...TRICKS), anyCharacters);

export const hostileText = fc.array(hostilePart, { maxLength: 12 }).map((parts) => parts.join(''));
