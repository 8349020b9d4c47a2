import fc from 'fast-check';
import { marked, type Token } from 'marked';
import { expect, test } from 'vitest';
import { commentBody, summaryOf } from '../../../src/report/markdown.js';
import { judge } from '../../../src/report/report.js';
import { cleanText } from '../../../src/shared/text/clean.js';
import { aRun, aSide, failing, hostileText } from '../../support/runs.js';
import { covering } from '../compare/compared-runs.js';
import { reportWith } from './report-with-text.js';

const URL = 'https://github.example/lab/grades';

function tokensOf(markdown: string) {
  const tokens: Token[] = [];
  marked.walkTokens(marked.lexer(markdown), (token) => void tokens.push(token));
  return tokens;
}

test('no text changes the structure of the Markdown, or becomes a link or a mention', () => {
  const shape = (text: string) => {
    const isFilled = (cell: { text: string }) => cell.text !== '' || text.trim() === '';
    const shapeOf = (token: Token) => {
      if (token.type === 'html') return token.raw.trim();
      if (token.type === 'table')
        return token.rows.map((row: { text: string }[]) => row.map(isFilled));
      return token.type;
    };
    return tokensOf(summaryOf(reportWith(text), URL))
      .filter(({ type }) => !['text', 'escape', 'codespan', 'space'].includes(type))
      .map(shapeOf);
  };
  const plain = shape('plain');
  expect(plain).toEqual(expect.arrayContaining(['link', 'code', 'list']));
  fc.assert(
    fc.property(hostileText.map(cleanText), (text) => {
      const summary = summaryOf(reportWith(text), URL);
      expect(shape(text)).toEqual(plain);
      expect(summary).not.toContain('<!--');
      for (const token of tokensOf(summary)) {
        if (token.type === 'text' && !token.tokens) expect(token.raw).not.toMatch(/@\w|#\d/);
        if (token.type === 'link') expect(token.href).toMatch(new RegExp(`^${URL}/blob/`));
      }
    }),
  );
});

test('a comment fits any room, and says what it left out', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 100, max: 20_000 }),
      fc.integer({ min: 9, max: 60 }),
      hostileText,
      (room, count, text) => {
        const tests = Array.from({ length: count }, (_, index) =>
          failing(`case ${index}`, `${text}\n`.repeat(200), index + 1),
        );
        const body = commentBody(judge(aRun({ head: aSide({ tests }) })), room, URL);
        expect(body.length).toBeLessThanOrEqual(room);
        // If a fence were left open, this would be inside it.
        expect(
          tokensOf(body).some(
            ({ type, raw }) => type === 'paragraph' && raw.includes('in the job summary'),
          ),
        ).toBe(true);
      },
    ),
    { numRuns: 60 },
  );
});

test('a summary of very many long failures stays under 1 MiB, and still names each', () => {
  const tests = Array.from({ length: 3000 }, (_, index) =>
    failing(`case ${index}`, '日本語'.repeat(1000), index + 1),
  );
  const summary = summaryOf(judge(aRun({ head: aSide({ tests }) })), URL);
  expect(Buffer.byteLength(summary)).toBeLessThan(2 ** 20);
  expect(summary).toContain('case 2999');
  expect(summary).toContain('Shortened to fit');
});

test('a package with nothing to count says so', () => {
  const summary = summaryOf(judge(covering('', '')));
  expect(summary).toContain('no lines to count');
  expect(summary).not.toContain('NaN');
});
