import { describe, expect, test } from 'vitest';
import { parseReport } from '../../../src/read/saved-report.js';
import { emptySide } from '../../../src/shared/model.js';
import { aRun, aSide, failing } from '../../support/runs.js';

describe('a saved report', () => {
  const read = (value: unknown) => () =>
    parseReport(Buffer.from(JSON.stringify(value)), 'report.json');

  test('may not point outside the repository', () =>
    expect(read(aRun({ head: aSide({ tests: [failing('a', 'b', 1, '../x')] }) }))).toThrow(
      'head.tests.0.file',
    ));
  test('may not put text where a commit goes', () =>
    expect(read(aRun({ commits: { head: 'x) [y](z' } }))).toThrow('commits.head'));
  test('may not be empty', () => expect(read(aRun({ head: emptySide() }))).toThrow('no results'));
  test('of a later format is refused by its version', () =>
    expect(read({ version: 2 })).toThrow('version 2'));
  test('may not be deeply nested', () =>
    expect(() => parseReport(Buffer.from('['.repeat(1e6)), 'report.json')).toThrow('nested'));
});
