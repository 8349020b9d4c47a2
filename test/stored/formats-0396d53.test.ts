// What the release at 0396d53 stored. Its samples are never edited.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Cache } from '../../src/cache/directory.js';
import { commentMarker, readSections } from '../../src/report/comment.js';
import { judge, outputsOf } from '../../src/report/report.js';
import { parseReport } from '../../src/results/saved-report.js';
import { directory } from '../support/files.js';

const sample = (name: string) => readFileSync(join(import.meta.dirname, name));

test.each(['report-v1-0396d53.json', 'report-v1-0396d53-old-failure.json'])('%s', (name) => {
  const { outputs, ...facts } = JSON.parse(sample(name).toString());
  const run = parseReport(sample(name), 'report.json');
  expect(run).toEqual(facts);
  expect(outputsOf(judge(run))).toEqual(outputs);
});

test('cache-dir', () => {
  const dir = directory();
  cpSync(join(import.meta.dirname, 'cache-v1-0396d53'), dir, { recursive: true });
  const key = /base-(\w+)/.exec(readdirSync(dir).join())?.[1] ?? '';
  const { base } = JSON.parse(sample('report-v1-0396d53.json').toString());
  expect(new Cache(dir).readSide(key)).toEqual(base);
  expect(new Cache(dir).readTimings('').size).toBe(2);
});

test("the comment's markers", () => {
  const comment = sample('comment-v1-0396d53.md').toString();
  expect(comment.startsWith(commentMarker('R'))).toBe(true);
  expect(readSections(comment)).toMatchObject([
    { name: 'test', status: 'failed', body: expect.stringContaining('101 is refused') },
  ]);
});
