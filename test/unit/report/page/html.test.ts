import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inertJson, tags } from '../../../../src/report/page/html.js';
import { hostileText } from '../../../support/runs.js';

test('any text stays text, in an element and in an attribute', () => {
  fc.assert(
    fc.property(hostileText, (text) => {
      const { markup } = tags`${text}`;
      expect(markup).not.toMatch(/[<>"']|&(?!#\d+;)/);
      expect(markup.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))).toBe(text);
    }),
  );
});

test('no data can end its script element', () => {
  fc.assert(
    fc.property(hostileText, (text) => {
      const { markup } = inertJson([text]);
      expect(markup).not.toContain('<');
      expect(JSON.parse(markup)).toEqual([text]);
    }),
  );
});
