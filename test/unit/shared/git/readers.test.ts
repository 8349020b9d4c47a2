import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readChanges } from '../../../../src/shared/git/diff.js';
import { isNeededFor, readEntries } from '../../../../src/shared/git/entries.js';
import { remoteParameters } from '../../../../src/shared/git/remote.js';

const ID = 'a'.repeat(40);
const anyName = fc.string({ unit: 'binary', minLength: 1 }).filter((name) => !name.includes('\0'));

test('a diff gives each file its own hunks, and a rename both names', () => {
  const list = [':1 1 a b M', 'x.R', ':1 1 c d R90', 'old.R', 'new.R', ':1 0 e 0 D', 'gone.R', ''];
  const patch = ['index c..d', '@@ -3 +3,2 @@', 'index a..b', '@@ -1,0 +2 @@ f <- function()'];
  expect(readChanges(list.join('\0'), patch.join('\n'))).toEqual([
    { from: 'x.R', to: 'x.R', hunks: [[1, 0, 2, 1]] },
    { from: 'old.R', to: 'new.R', hunks: [[3, 1, 3, 2]] },
    { from: 'gone.R', to: undefined, hunks: [] },
  ]);
});

test('any name of a file comes through', () => {
  fc.assert(
    fc.property(anyName, (path) => {
      expect(readChanges(`:0 1 0 b A\0${path}\0`, '')).toEqual([{ to: path, hunks: [] }]);
      expect(readEntries(`100644 blob ${ID}\t${path}\0`)).toEqual([
        { mode: '100644', id: ID, path },
      ]);
    }),
  );
});

test.each([
  ['pkg/R/a.R', ['pkg/'], true],
  ['pkg2/R/a.R', ['pkg/'], false],
  ['core', ['core/src/a.c'], true],
  ['anything', [''], true],
])('%s is needed for %j: %s', (path, paths, isNeeded) => {
  expect(isNeededFor({ mode: '100644', id: ID, path }, paths)).toBe(isNeeded);
});

test('the token is sent only if the checkout kept no credentials', () => {
  const auth = { serverUrl: 'https://example.org', token: 'token' };
  const origin = "remote.origin.url\nhttps://example.org/it's\0";
  expect(remoteParameters(origin, auth)).toMatch(/^'remote.*it'\\''s' 'http.*basic \w+=*'$/);
  expect(remoteParameters(`${origin}http.extraheader\nown\0`, auth)).not.toContain('basic');
  expect(() => remoteParameters('', auth)).toThrow('no remote named origin');
});
