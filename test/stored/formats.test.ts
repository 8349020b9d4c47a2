// What a release has stored must open in every later one. The samples beside this file are never edited.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commentMarker, readSections } from '../../src/report/comment.js';
import { judge, outputsOf } from '../../src/report/report.js';
import { parseReport } from '../../src/results/saved-report.js';
import { Cache } from '../../src/run/cache.js';
import { directory } from '../support/files.js';

const sample = (name: string) => readFileSync(join(import.meta.dirname, name));

test('report.json, version 1', () => {
  const { outputs, ...facts } = JSON.parse(sample('report-v1.json').toString());
  const run = parseReport(sample('report-v1.json'), 'report.json');
  expect(run).toEqual(facts);
  expect(outputsOf(judge(run))).toEqual(outputs);
});

test('cache-dir, version 1', () => {
  const dir = directory();
  cpSync(join(import.meta.dirname, 'cache-v1'), dir, { recursive: true });
  const key = /base-(\w+)/.exec(readdirSync(dir).join())?.[1] ?? '';
  expect(new Cache(dir).readSide(key)).toEqual(JSON.parse(sample('report-v1.json').toString()).base);
  expect([...new Cache(dir).readTimings('').keys()]).toEqual(['tests/core/test-dose.R', 'tests/core/test-schedule.R']);
});

test("the comment's markers, version 1", () => {
  const comment = sample('comment-v1.md').toString();
  expect(comment.startsWith(commentMarker('R'))).toBe(true);
  expect(readSections(comment)).toMatchObject([{ name: 'test (release)', status: 'failed', body: expect.stringMatching(/^\*\*\[test-dose[^]*<\/details>$/) }]);
});
