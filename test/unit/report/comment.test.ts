import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readSections, splitAtMarker, withSection } from '../../../src/report/comment.js';
import type { Section } from '../../../src/report/sections.js';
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
    { workflow: 'R' },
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

test('a green job is folded, unless it has found something, also after another job writes', () => {
  const comment = add(add('', 'a', { isOpen: true }), 'b');
  const [open, folded] = comment.split('<details>');
  expect([open, folded]).toEqual([
    expect.stringContaining('About a'),
    expect.stringContaining('About b'),
  ]);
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
            withSection(
              { workflow: 'R' },
              readSections(text),
              label(name, { status: 'failed' }),
              (room) => 'x'.repeat(Math.max(0, room)),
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

const headingOf = (comment: string) => /^### .*/m.exec(comment)?.[0];
const statuses = (comment: string) => readSections(comment).map(({ status }) => status);
const RED = { status: 'failed' } as const;

test('jobs of one name have a section each, which only the same job replaces', () => {
  const both = add(add('', 'test', { id: 'x', ...RED }), 'test', { id: 'y' });
  expect(headingOf(both)).toBe('### ❌ 1 of 2 jobs failed');
  expect(statuses(add(both, 'test', { id: 'y', order: [1, 1, 2] }))).toEqual(['failed', 'passed']);
  expect(statuses(add(both, 'test', { id: 'x', order: [1, 1, 2] }))).toEqual(['passed', 'passed']);
});

test('jobs that only their instances tell apart replace one section each', () => {
  const twin = (comment: string, instance: string, fields: Partial<Section> = {}) =>
    add(comment, 'test', { id: 'x', instance, ...fields });
  const both = twin(twin('', '1', RED), '2');
  expect(statuses(both)).toEqual(['failed', 'passed']);
  expect(statuses(twin(both, '3', { order: [1, 1, 2] }))).toEqual(['passed', 'passed']);

  const next = { commit: 'bbb', order: [2, 2, 1] };
  const half = twin(both, '3', next);
  expect(statuses(half)).toEqual(['passed', 'failed']);
  expect(headingOf(half)).toBe('### ⏳ 1 of 2 jobs passed, and 1 has not reported');
  expect(twin(half, '3', next)).toBe(half);
  expect(headingOf(twin(half, '4', next))).toBe('### ✅ 2 of 2 jobs passed');
});

test('a second run of a commit awaits all jobs, and a second attempt does not', () => {
  const first = add(add('', 'a'), 'b');
  const second = add(first, 'a', { order: [2, 2, 1] });
  expect(headingOf(second)).toMatch(/^### ⏳/);
  expect(second).toContain('`b` has not reported in this run');
  expect(headingOf(add(first, 'a', { order: [1, 1, 2] }))).toBe('### ✅ 2 of 2 jobs passed');
});

test('a section from a release without ids is replaced by the job of its name', () => {
  const stored = readFileSync(new URL('../../stored/comment-v1.md', import.meta.url), 'utf8');
  const later = { id: 'x', instance: '1', order: [10, 1, 1] };
  expect(statuses(add(stored, 'test (release)', later))).toEqual(['passed']);
  expect(statuses(add(stored, 'test (devel)', later))).toEqual(['passed', 'failed']);
});

test('our text is found below a note, but not in a quotation', () => {
  const text = add('', 'a');
  expect(splitAtMarker(`See #12.\r\n${text}`)).toEqual({ note: 'See #12.\r\n', text });
  expect(splitAtMarker(`It said:\n> ${text}`)).toBeUndefined();
});
