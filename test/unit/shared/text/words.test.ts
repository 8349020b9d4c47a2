import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shorten, twoDecimals } from '../../../../src/shared/text/words.js';

test('shortening keeps the limit and whole characters', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme' }), fc.nat(20), (text, limit) => {
      const short = shorten(text, limit);
      expect(short.length).toBeLessThanOrEqual(limit);
      expect(() => encodeURIComponent(short)).not.toThrow();
    }),
  );
});

test("figures are rounded as R's sprintf() rounds them", () => {
  expect([3.125, 9.375, 40.625, 66.666, -0.001, 12.5].map(twoDecimals)).toEqual([
    '3.12',
    '9.38',
    '40.62',
    '66.67',
    '0.00',
    '12.50',
  ]);
});
