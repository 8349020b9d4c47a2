import fc from 'fast-check';
import { parse as parseJunit, type TestSuites } from 'junit2json';
import { marked, type Token } from 'marked';
import { expect, test } from 'vitest';
import { annotationsOf } from '../../../src/report/annotations.js';
import { logLines } from '../../../src/report/escape.js';
import { junitOf } from '../../../src/report/junit.js';
import { commentBody, summaryOf } from '../../../src/report/markdown.js';
import { judge } from '../../../src/report/report.js';
import { cleanText } from '../../../src/text/clean.js';
import { maskOf, secretsIn } from '../../../src/text/secrets.js';
import { shorten } from '../../../src/text/words.js';
import { aRun, aSide, aTest, failing, hostileText, listing } from '../../support/runs.js';
import { commandsIn } from '../../support/step.js';

const URL = 'https://github.example/lab/grades';

/** A report with the text in every place that a user can reach. */
const reportWith = (text: string) =>
  judge(
    aRun({
      head: aSide({
        groups: [{ name: text, scripts: [], seconds: 1 }],
        tests: [
          failing(text, `x${text}\nx`, 1, `x${text}`),
          failing(text, `x${text}`.replaceAll('\n', ' ').slice(0, 50), 2),
          aTest('s', { status: 'skipped', reason: text }),
        ].map((test) => ({ ...test, group: text })),
        problems: [{ level: 'error', title: `${text}.`, message: 'm' }],
        coverage: [listing('f+-', `R${text}`)],
      }),
      base: aSide({
        tests: [aTest(`gone ${text}`, { kind: 'code', line: 9 })],
        coverage: [listing('f++', `R${text}`)],
      }),
      changes: [],
      notes: [text.replaceAll('\n', ' ')],
    }),
  );

function tokensOf(markdown: string) {
  const tokens: Token[] = [];
  marked.walkTokens(marked.lexer(markdown), (token) => void tokens.push(token));
  return tokens;
}

test('no text changes the structure of the Markdown, or becomes a link or a mention', () => {
  const shape = (text: string) =>
    tokensOf(summaryOf(reportWith(text), URL))
      .filter(({ type }) => !['text', 'escape', 'codespan', 'space'].includes(type))
      .map((token) =>
        token.type === 'html'
          ? token.raw.trim()
          : token.type === 'table'
            ? token.rows.map((row: { text: string }[]) =>
                row.map((cell) => cell.text !== '' || text.trim() === ''),
              )
            : token.type,
      );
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

test('shortening keeps the limit and whole characters', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme' }), fc.nat(20), (text, limit) => {
      const short = shorten(text, limit);
      expect(short.length).toBeLessThanOrEqual(limit);
      expect(() => encodeURIComponent(short)).not.toThrow();
    }),
  );
});

test("no line of output is a workflow command or a hit for setup-r's matchers", () => {
  const armed = fc.constantFrom(
    'a.R:1: error: boom',
    '* checking x ... NOTE',
    'Error in f() : x',
    'Warning: x',
  );
  fc.assert(
    fc.property(fc.oneof(hostileText, armed), (text) => {
      expect(commandsIn(logLines(text))).toEqual([]);
      expect(logLines(text)).not.toMatch(/^(Error|Warning)|:\d+: \w+: \w+$| \.\.\. NOTE$/m);
    }),
  );
});

test('a JUnit parser reads back the counts, whatever the tests printed', async () => {
  await fc.assert(
    fc.asyncProperty(hostileText, async (text) => {
      const suites = (await parseJunit(junitOf(reportWith(text)))) as TestSuites;
      const cases = suites.testsuite?.flatMap(({ testcase = [] }) => testcase) ?? [];
      expect([
        suites.tests,
        suites.failures,
        cases.length,
        cases.filter(({ failure }) => failure).length,
        cases.filter(({ skipped }) => skipped).length,
      ]).toEqual([3, 2, 3, 2, 1]);
      expect(cases[1]).toMatchObject({ file: 'tests/unit/a.R', line: 2 });
    }),
  );
});

test('annotations put changed files first, and repeats on one line together', () => {
  const tests = [
    failing('x', 'one', 9, 'a.R'),
    failing('y', 'two', 2, 'a.R'),
    failing('z', 'three', 2, 'a.R'),
    failing('w', 'four', 5, 'b.R'),
  ];
  const annotations = annotationsOf(
    judge(aRun({ head: aSide({ tests }), changes: [{ from: 'b.R', to: 'b.R', hunks: [] }] })),
  );
  expect(annotations.map(({ file, line, message }) => `${file}:${line} ${message}`)).toEqual([
    'b.R:5 four',
    'a.R:2 y: two\n\nz: three',
    'a.R:9 one',
  ]);
});

test('secrets are known by their names, and passwords by their place in an address', () => {
  const mask = maskOf(
    secretsIn({
      GITHUB_PAT: 'abcdefgh',
      SSH_KEY: 'line-one\nline-two',
      DB: 'postgres://me:hunter22@db/x',
      PATH: '/usr/bin',
      PWD: '/home/me',
      USE_TOKEN: 'true',
    }),
  );
  expect(mask('abcdefgh line-two hunter22 /usr/bin /home/me true')).toBe(
    '*** *** *** /usr/bin /home/me true',
  );
});
