// Runs and sides, written briefly.
import fc from 'fast-check';
import {
  emptyRun,
  emptySide,
  type FileCoverage,
  type Run,
  type Side,
  type Test,
} from '../../src/model.js';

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

/** One character for each line: `+` ran, `-` did not, a space is no code. A letter is no code either, and starts a function. */
export function listing(marks: string, file = 'R/a.R'): FileCoverage {
  let name = 'f';
  return {
    file,
    rows: [...marks].flatMap((mark, index): FileCoverage['rows'] => {
      if (/[a-z]/.test(mark)) name = mark;
      return '+-'.includes(mark) ? [[index + 1, name, Number(mark === '+')]] : [];
    }),
  };
}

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

export const hostileText = fc
  .array(fc.oneof(fc.constantFrom(...TRICKS), fc.string({ unit: 'binary', maxLength: 3 })), {
    maxLength: 12,
  })
  .map((parts) => parts.join(''));
