import { expect, test } from 'vitest';
import { annotationsOf } from '../../../src/report/annotations.js';
import { excerpt } from '../../../src/report/document.js';
import { logLines } from '../../../src/report/escape.js';
import { junitOf } from '../../../src/report/files/junit.js';
import { summaryOf } from '../../../src/report/markdown.js';
import { pageOf } from '../../../src/report/page/page.js';
import { terminalText } from '../../../src/report/terminal.js';
import { reportWith } from './report-with-text.js';

test.each(['202E', '2067', '200F', '061C'])('U+%s is spelled out in every form', (code) => {
  const mark = String.fromCharCode(parseInt(code, 16));
  const report = reportWith(`a${mark}b`);
  const forms = [
    summaryOf(report, 'https://example.org/a/b'),
    junitOf(report),
    annotationsOf(report)
      .map(({ title, message }) => title + message)
      .join(),
    terminalText(report, {
      reportDir: '.',
      root: '.',
      cwd: '.',
      colour: false,
      flags: [],
      isNotCran: true,
      platform: 'linux',
    }),
    pageOf(report, undefined, { script: '', style: '' }),
    logLines(mark),
  ];
  expect(forms.map((text) => [text.includes(mark), text.includes(`U+${code}`)])).toEqual(
    forms.map(() => [false, true]),
  );
});

const ROOM = { messageLines: 5, messageLength: 200 };
const ERROR = '> f("a")\nError in f("a") :\n  x must be a number\nExecution halted';

test.each([
  ['many lines', '> f(1)\n[1] 1\n'.repeat(20)],
  ['a long line', `${'x'.repeat(500)}\n`],
  ['an error that was caught', `> try(f())\nError in f() : caught\n${'> 1\n'.repeat(9)}`],
])('an excerpt of output shows its error after %s', (_, before) => {
  expect(excerpt(before + ERROR, ROOM)).toBe(ERROR);
});

test('any other excerpt is the start', () => {
  expect(excerpt(ERROR, ROOM)).toBe(ERROR);
  expect(excerpt('Error: a\n2\n3\n4\n5\n6\nError: b', ROOM)).toBe('Error: a\n2\n3\n4\n5\n…');
});
