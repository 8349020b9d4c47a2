import { describe, expect, test } from 'vitest';
import type { Change, Definition, Gates, Run, Side } from '../../../src/model.js';
import { mergeCoverage } from '../../../src/parity/coverage.js';
import { compare } from '../../../src/parity/parity.js';
import { annotationsOf } from '../../../src/report/annotations.js';
import { summaryOf } from '../../../src/report/markdown.js';
import { judge, outputsOf } from '../../../src/report/report.js';
import { twoDecimals } from '../../../src/text/words.js';
import { aRun, aSide, aTest, listing } from '../../support/runs.js';

const edited = (...hunks: Change['hunks']): Change[] => [{ from: 'R/a.R', to: 'R/a.R', hunks }];
const covering = (base: string, head: string, fields: Partial<Run> = {}) =>
  aRun({
    base: aSide({ coverage: [listing(base)] }),
    head: aSide({ coverage: [listing(head)] }),
    changes: [],
    ...fields,
  });
const lost = (run: Run) => compare(run).lines?.lost.map(({ line, endLine }) => [line, endLine]);
const SLOW = {
  name: 'slow',
  dir: 'tests/slow',
  scripts: [],
  seconds: 0,
  skipped: { cause: 'slow' as const, reason: 'it is slow', remedy: '' },
};

describe('lines', () => {
  test('neighbours form one range, within one function', () =>
    expect(lost(covering('f++ +g++', 'f-- -g-+'))).toEqual([
      [2, 3],
      [5, 5],
      [7, 7],
    ]));
  test('are followed past an insertion', () =>
    expect(lost(covering('f++', 'f  +-', { changes: edited([1, 0, 2, 2]) }))).toEqual([[5, 5]]));
  test('that are deleted, rewritten or excluded are no loss', () =>
    expect(lost(covering('f+++', 'f- ', { changes: edited([2, 2, 2, 1]) }))).toEqual([]));
  test('that a new function shares with a deleted one are no loss', () => {
    expect(lost(covering('f+++', 'g---', { changes: edited([1, 3, 1, 3]) }))).toEqual([]);
  });
  test('of a renamed function can be lost', () =>
    expect(lost(covering('f+++', 'g++-', { changes: edited([1, 1, 1, 1]) }))).toEqual([[4, 4]]));
  test('that are newly run are counted', () =>
    expect(compare(covering('f--+', 'f+++')).lines?.gained).toBe(2));

  test.each<[string, Partial<Side>]>([
    ['a side ended early', { cutShort: ['tests/unit/a.R'] }],
    ['the change touches a skipped group', { groups: [SLOW] }],
  ])('are unconfirmed if %s', (_, fields) => {
    const changes = [{ to: 'tests/slow/new.R', hunks: [] }];
    const report = judge(
      covering('f++', '', {
        head: aSide({ coverage: [listing('f+-')], ...fields }),
        changes,
        gates: { failOn: ['lost-coverage'] },
      }),
    );
    expect([
      report.status,
      report.lostLines,
      report.parity.lines?.unconfirmed.length,
      annotationsOf(report),
    ]).toEqual(['attention', 0, 1, []]);
  });

  test('that two shards each ran half of are run', () => {
    const half = (first: number, second: number) => [
      {
        ...listing('-'),
        spans: [
          [1, 1, 1, 5, 'f', first],
          [1, 7, 1, 9, 'f', second],
        ] as [number, number, number, number, string, number][],
      },
    ];
    expect(mergeCoverage([half(1, 0), half(0, 2)])[0].rows).toEqual([[1, 'f', 1]]);
  });
});

describe('tests', () => {
  const written = (name: string, line: number, body: string, fields: Partial<Definition> = {}) => ({
    group: 'unit',
    file: 'tests/unit/a.R',
    name,
    line,
    body,
    ...fields,
  });
  const fates = (base: Partial<Side>, head: Partial<Side>, changes: Change[] = []) =>
    compare(aRun({ base: aSide(base), head: aSide(head), changes })).tests?.map(
      ({ name, fate }) => `${name}: ${fate}`,
    );
  const base = { tests: [aTest('a')], definitions: [written('a', 1, 'A')] };

  test('match across files and backticks', () =>
    expect(
      fates({ tests: [aTest('`f()` works')] }, { tests: [aTest('f()  works', { file: 'b.md' })] }),
    ).toEqual([]));
  test('with the same body are renamed', () =>
    expect(fates(base, { tests: [aTest('b')], definitions: [written('b', 1, 'A')] })).toEqual([
      'a: renamed',
    ]));
  test('that move to another file and only lose words are renamed', () => {
    const before = [
      'Snapshot of the short table',
      'Snapshot of the short table with a title',
      'refuses a negative time',
    ].map((name, line) => aTest(name, { line: line + 1 }));
    const after = [
      'the `short()` table with a title',
      'the `short()` table',
      'refuses a missing time',
    ].map((name, line) => aTest(name, { file: 'b.md', line: line + 1 }));
    const changes = compare(
      aRun({ base: aSide({ tests: before }), head: aSide({ tests: after }), changes: [] }),
    ).tests;
    expect(before.map(({ name }) => changes?.find((change) => change.name === name))).toMatchObject(
      [{ newName: after[1].name }, { newName: after[0].name }, { fate: 'gone' }],
    );
  });
  test('with another body are gone', () =>
    expect(fates(base, { tests: [aTest('b')], definitions: [written('b', 1, 'B')] })).toEqual([
      'a: gone',
    ]));
  test('behind a condition are told from those that are gone', () =>
    expect(fates(base, { ...base, tests: [] })).toEqual(['a: not-run']));
  test('after a crash are unconfirmed', () =>
    expect(fates(base, { ...base, tests: [], cutShort: ['tests/unit/a.R'] })).toEqual([
      'a: unconfirmed',
    ]));
  test('in a file that now skips itself are skipped', () => {
    expect(
      fates(base, {
        ...base,
        tests: [aTest('a.R', { kind: 'outside', line: 9, status: 'skipped', reason: 'later' })],
      }),
    ).toEqual(['a: skipped']);
  });
  test('in a skipped group have moved', () => {
    expect(
      fates(base, {
        tests: [],
        groups: [SLOW],
        definitions: [written('a', 4, 'A', { group: 'slow', file: 'tests/slow/a.R' })],
      }),
    ).toEqual(['a: moved']);
  });
  test('whose own group is now switched off are lost', () => {
    expect(
      fates(base, {
        ...base,
        tests: [],
        groups: [{ ...SLOW, name: 'unit', skipped: { cause: 'guard', reason: 'off', remedy: '' } }],
      }),
    ).toEqual(['a: skipped']);
  });
  test('with one description are counted', () =>
    expect(
      fates({ tests: [aTest('a'), aTest('a', { line: 5 })] }, { tests: [aTest('a')] }),
    ).toEqual(['a: gone']));
  test('in a shorter loop make fewer checks', () =>
    expect(fates({ tests: [aTest('a'), aTest('a')] }, { tests: [aTest('a')] })).toEqual([
      'a: fewer-checks',
    ]));
  test('in a loop that swaps a case lose it', () => {
    const loop = (...names: string[]) => ({
      tests: names.map((name) => aTest(name)),
      definitions: [written('', 1, 'A', { name: undefined })],
    });
    expect(fates(loop('1', '2'), loop('1', '3'))).toEqual(['2: gone']);
  });
  test('that were skipped before are no loss', () =>
    expect(fates({ tests: [aTest('a', { status: 'skipped' })] }, {})).toEqual([]));
  test('named after their code survive an edit', () => {
    const change = {
      from: 'tests/unit/a.R',
      to: 'tests/unit/a.R',
      hunks: [[1, 1, 1, 1]],
    } as Change;
    expect(
      fates(
        { tests: [aTest('expect(1)', { kind: 'code' })] },
        { tests: [aTest('expect(2)', { kind: 'code' })] },
        [change],
      ),
    ).toEqual([]);
  });
});

describe('gates', () => {
  const gated = (gates: Partial<Gates>, run: Run) =>
    judge({ ...run, gates: { failOn: [], ...gates } });

  test('say by how much they fail', () => {
    expect(gated({ minCoverage: 80 }, covering('', 'f+++-')).errors).toEqual([
      'Coverage is 75.00%, which is 5.00 points below `min-coverage: 80`.',
    ]);
    expect(gated({ minCoverage: 75 }, covering('', 'f+++-')).errors).toEqual([]);
    expect(
      gated({ minPatchCoverage: 60 }, covering('f+', 'f++-', { changes: edited([2, 0, 3, 2]) }))
        .errors[0],
    ).toContain('50.00%');
  });
  test('with a threshold do not pass without a figure', () =>
    expect(gated({ minCoverage: 1 }, aRun()).errors[0]).toContain('was not measured'));
  test('without a base say that they were not checked', () => {
    expect(gated({ failOn: ['lost-tests'] }, aRun())).toMatchObject({
      status: 'passed',
      notes: [expect.stringContaining('was not checked')],
    });
  });
  test('wait for the merge of shards', () => {
    const report = gated(
      { minCoverage: 100 },
      covering('f++', 'f--', { shard: { index: 1, total: 2, suite: '' } }),
    );
    expect([report.status, outputsOf(report).coverage]).toEqual(['passed', '']);
  });
});

test('a package with nothing to count says so', () => {
  const summary = summaryOf(judge(covering('', '')));
  expect(summary).toContain('no lines to count');
  expect(summary).not.toContain('NaN');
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

test('a line that only the base branch has is not given a line in the head', () => {
  const run = covering('f+++', 'f-+-', { toHead: edited([2, 1, 1, 0]) });
  expect(annotationsOf(judge(run)).map(({ file, line }) => [file, line])).toEqual([
    ['R/a.R', undefined],
    ['R/a.R', 3],
  ]);
});
