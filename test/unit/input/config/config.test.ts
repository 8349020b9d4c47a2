import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readConfig, readName } from '../../../../src/input/config/config.js';
import { readFlags } from '../../../../src/input/config/flags.js';
import { readGroups } from '../../../../src/input/config/groups.js';
import { holds } from '../../../../src/input/plan/declared.js';
import { UserError } from '../../../../src/shared/user-error.js';
import { hostileText } from '../../../support/runs.js';

const read = (inputs: Record<string, string>) => readConfig((name) => inputs[name], '/home');

test('inputs are read as people type them', () => {
  expect(
    read({
      coverage: ' TRUE ',
      'fail-on': 'Warnings,\r\nlost-tests,',
      'min-coverage': '92.5 %',
      shard: '2 / 4',
      timeout: '.5',
      'working-directory': 'pkgs\\a\\',
    }),
  ).toMatchObject({
    coverage: 'true',
    gates: { failOn: ['warnings', 'lost-tests'], minCoverage: 92.5 },
    shard: { index: 2, total: 4 },
    timeoutMinutes: 0.5,
    directory: '/home/pkgs/a',
  });
});

test.each([
  ['coverage', 'yes', '`auto`, `true` or `false`'],
  ['fail-on', 'errors', '`lost-tests`'],
  ['fail-on', 'never, warnings', 'alone'],
  ['min-coverage', '101', '0 to 100'],
  ['min-coverage', '92,5', '92.5'],
  ['shard', '0/2', '2/4'],
  ['shard', '3/2', '2/4'],
  ['timeout', '0', 'minutes'],
  ['timeout', '1h', 'minutes'],
  ['base', '--all', 'branch'],
  ['filter', 'x'.repeat(70_000), 'too long'],
])('%s refuses a bad value, with the remedy (%#)', (name, value, remedy) => {
  expect(() => read({ [name]: value })).toThrow(new RegExp(`${name}.*${remedy}`));
});

test('groups keep their values as typed, and their order', () => {
  const text =
    '\ufeff# comment\r\n\r\n2: .\\tests\\two\\\r\n1: { DIR: tests/one/, if: "A, B=x", unless: [C], env: { V: 1.10, F: false }, slow: True }\r\n';
  expect(read({ groups: text }).groups).toEqual([
    { name: '2', dir: 'tests/two', if: [], unless: [], env: {}, slow: false },
    {
      name: '1',
      dir: 'tests/one',
      if: [{ flag: 'A' }, { flag: 'B', equals: 'x' }],
      unless: [{ flag: 'C' }],
      env: { V: '1.10', F: 'false' },
      slow: true,
    },
  ]);
});

test.each([
  ['tests/core', 'not a mapping'],
  ['a: { if: X }', 'no `dir`'],
  ['a: ../b', 'inside the package'],
  ['a: /b', 'inside the package'],
  ['a: b\na: c', 'unique'],
  ['a: { dir: b, when: X }', 'unknown key `when`'],
  ['a: { dir: b, if: X == 1 }', 'not an expression'],
  ['a: { dir: b, if: "" }', 'names no flag'],
  ['a: [', 'not valid YAML'],
])('groups refuse %j', (text, problem) => {
  expect(() => readGroups(text)).toThrow(problem);
});

test('any text gives groups or a clear error', () => {
  const yamlish = fc.array(
    fc.oneof(
      hostileText,
      fc.constantFrom(
        'a: ',
        '{ dir: ',
        ', if: ',
        'env: ',
        ' }',
        '[',
        ']',
        '*x',
        '&x ',
        '? ',
        '!!set ',
      ),
    ),
    { maxLength: 8 },
  );
  fc.assert(
    fc.property(yamlish, (parts) => {
      try {
        for (const group of readGroups(parts.join('')) ?? [])
          expect(group.dir).not.toMatch(/^\/|^\.\.\//);
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
      }
    }),
  );
});

test('a flag holds unless it is blank or a word for no', () => {
  expect(
    [undefined, ' ', '0', 'False', 'F', 'no', 'OFF', '1', 'true', 'url'].map((X) =>
      holds({ flag: 'X' }, { X }),
    ),
  ).toEqual([...Array(7).fill(false), true, true, true]);
  expect(['full', 'Full'].map((X) => holds({ flag: 'X', equals: 'full' }, { X }))).toEqual([
    true,
    false,
  ]);
});

test('the default name is the job and its matrix values', () => {
  expect(
    ['test null', 'test {\n "config": {"os": "linux", "r": 4.4}\n}', 'My {job}', ''].map(readName),
  ).toEqual(['test', 'test (linux, 4.4)', 'My {job}', 'tests']);
});

test('flags are the inputs', () => {
  const { inputs, paths } = readFlags(['pkg', '--Coverage', '--filter=Plot']);
  expect([...paths, ...['coverage', 'filter'].map(inputs)]).toEqual(['pkg', 'true', 'Plot']);
  expect(() => readFlags(['--colour'])).toThrow(/--colour.*--help/);
});
