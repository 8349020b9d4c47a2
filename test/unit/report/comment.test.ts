import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readSections, type Section, withSection } from '../../../src/report/comment.js';
import { hostileText } from '../../support/runs.js';

const label = (name: string, fields: Partial<Section> = {}) => ({
  name,
  commit: 'aaa',
  order: [1, 1, 1],
  status: 'passed' as const,
  headline: 'Fine',
  url: 'https://x',
  ...fields,
});
const add = (comment: string, name: string, fields: Partial<Section> = {}) =>
  withSection(
    'R',
    readSections(comment),
    label(name, fields),
    () => fields.body ?? `About ${name}`,
  );
const names = (comment: string) => readSections(comment).map(({ name }) => name);

test('the worst result is on top', () => {
  const comment = add(add(add('', 'a'), 'b', { status: 'failed' }), 'c', { status: 'attention' });
  expect(names(comment)).toEqual(['b', 'c', 'a']);
  expect(comment).toContain('### ❌ 1 of 3 jobs failed');
});

test('a section of the commit before is marked, and older ones are dropped', () => {
  const second = add(add('', 'a', { status: 'failed' }), 'b', { commit: 'bbb', order: [2, 2, 1] });
  expect(names(second)).toEqual(['b', 'a']);
  expect(second).toContain('`a` has not reported on this commit');
  expect(names(add(second, 'c', { commit: 'ccc', order: [3, 3, 1] }))).toEqual(['c', 'b']);
});

test('an older run does not replace a newer one, but a second attempt replaces the first', () => {
  const newer = add('', 'a', { order: [2, 2, 1], body: 'new' });
  expect(readSections(add(newer, 'a', { body: 'old' }))[0].body).toBe('new');
  expect(readSections(add(newer, 'a', { order: [2, 2, 2], body: 'again' }))[0].body).toBe('again');
});

test('any number of jobs with any names fit, and none is lost while there is room for its line', () => {
  fc.assert(
    fc.property(
      fc.uniqueArray(hostileText, { minLength: 1, maxLength: 60, size: 'max' }),
      (jobs) => {
        const comment = jobs.reduce(
          (text, name) =>
            withSection('R', readSections(text), label(name, { status: 'failed' }), (room) =>
              'x'.repeat(Math.max(0, room)),
            ),
          '',
        );
        expect(comment.length).toBeLessThan(65_536);
        expect(names(comment).sort()).toEqual(jobs.sort());
      },
    ),
    { numRuns: 20 },
  );
});

test('a section that someone has damaged is dropped, and the others stay', () => {
  expect(
    names(
      add(add('', 'a'), 'b')
        .replace(/section \w{8}/, 'section ')
        .replaceAll('\n', '\r\n'),
    ),
  ).toEqual(['b']);
});
