import fc from 'fast-check';
import { expect, test } from 'vitest';
import { linesOf } from '../../../src/results/log-lines.js';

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
      expect([...linesOf([bytes.subarray(0, at), bytes.subarray(at)])]).toEqual([
        "café 'x'",
        'a.R',
        'end',
      ]);
    }),
  );
});
