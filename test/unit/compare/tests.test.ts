import { describe, expect, test } from 'vitest';
import { compare } from '../../../src/compare/parity.js';
import type { Change, Definition, Side } from '../../../src/shared/model.js';
import { aRun, aSide, aTest } from '../../support/runs.js';
import { SLOW } from './compared-runs.js';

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
  test('whose description only lost words, with nothing else in common, are gone', () =>
    expect(
      fates(
        { tests: [aTest('Snapshot of the short table')] },
        { tests: [aTest('the short table', { file: 'b.md' })] },
      ),
    ).toEqual(['Snapshot of the short table: gone']));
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
    expect(fates({ tests: [aTest('a', { status: 'skipped' })] }, {})).toEqual([
      'a: deleted-while-skipped',
    ]));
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
