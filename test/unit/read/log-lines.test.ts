import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodedLines } from '../../../src/read/log-lines.js';

test('lines are the same in every encoding, wherever the chunks end', () => {
  const text =
    '\x1b[31mcafé\x1b[39m ‘x’\r\n10%\r\x1b]8;line = 1;file:///a b\x07a.R\x1b]8;;\x07\nend';
  const wide = Buffer.from(`\ufeff${text}`, 'utf16le');
  const forms = [
    Buffer.from(text),
    Buffer.from(`\ufeff${text}`),
    wide,
    wide.subarray(2),
    Buffer.from(wide).swap16(),
    Buffer.from(text.replace('‘x’', '\x91x\x92'), 'latin1'),
  ];
  fc.assert(
    fc.property(fc.constantFrom(...forms), fc.integer({ min: 8, max: 60 }), (bytes, at) => {
      expect([...decodedLines([bytes.subarray(0, at), bytes.subarray(at)])]).toEqual([
        "café 'x'",
        'a.R',
        'end',
      ]);
    }),
  );
});

// Each has a rule, a letter whose last byte is ASCII or not, and the two quotes.
test.each([
  ['GBK', 'a9a4', 'b2e2', '测', 'a1ae', 'a1af'],
  ['Shift-JIS', '849f', '955c', '表', '8165', '8166'],
  ['Big5', 'a277', 'b35c', '許', 'a1a5', 'a1a6'],
  ['EUC-KR', 'a6a1', 'c7d1', '한', 'a1ae', 'a1af'],
  ['EUC-JP', 'a8a1', 'c9bd', '表', 'a1c6', 'a1c7'],
])('a log in %s keeps its marks and its words', (_, rule, code, letter, open, close) => {
  const hex = (bytes: string) => Buffer.from(bytes, 'hex').toString('latin1');
  const log = `${hex(open)}a${hex(close)}\n${hex(rule + rule)} Failure: ${hex(code)}\n${hex(code)}`;
  expect([...decodedLines([Buffer.from(log, 'latin1')])]).toEqual([
    "'a'",
    `── Failure: ${letter}`,
    letter,
  ]);
});

test("the charset that a check's log names stands over a guess", () => {
  const log = '* using session charset: CP949\n\xa1\xaea\xa1\xaf \xc7\xd1';
  expect([...decodedLines([Buffer.from(log, 'latin1')])][1]).toBe("'a' 한");
});

test("carriage returns alone end the lines of a check's log", () => {
  const lines = ['* checking a ... OK', '* DONE'];
  expect([...decodedLines([Buffer.from(lines.join('\r'))])]).toEqual(lines);
});
