import fc from 'fast-check';
import { beforeEach, expect, test } from 'vitest';
import { FailureKeys } from '../../../../src/run/suite/failure-keys.js';
import { cutOff } from '../../../../src/run/suite/process/messages.js';
import { withoutTemporaryDirectories } from '../../../../src/shared/text/varying.js';
import { directory } from '../../../support/files.js';

const FILE = 'tests/test-a.R';
const CODE = { [FILE]: 'check(one)\ncheck(two)\ncheck(one)\n', 'R/f.R': 'first()\nsecond()\n' };

let keys: FailureKeys;
beforeEach(() => {
  keys = new FailureKeys(directory(CODE), '/scratch');
});

const keyOf = (message: string, line = 1, times = 1, of = keys) =>
  of.keyFor({ level: 'error', file: FILE, line, title: 'a', message }, undefined, times);

test.each([
  ['a figure', 'see check number 1', 'see check number 2'],
  ['a later line', '<simpleError>\nno rows', '<simpleError>\nno columns'],
  ['a path that is not temporary', 'cannot open data/a.csv', 'cannot open data/b.csv'],
  ['a hash', 'got 0xdeadbeef01', 'got 0xdeadbeef02'],
  ['the line of the code that it names', 'failed at f.R:1', 'failed at f.R:2'],
])('failures that differ in %s are not the same', (_, first, second) => {
  expect(keyOf(first)).not.toBe(keyOf(second));
});

test.each([
  ['our directory', 'no /scratch/copy-Ab12Cd/x', 'no /scratch/copy-Zy98Xw/x'],
  ["R's", "no '/scratch/RtmpAb12Cd/plot1a2b3c4d.png'", "no '/scratch/RtmpZy98Xw/plot9f8e7d6c.png'"],
  ['an address', '<environment: 0x55d0c8a1b2c8>', '<environment: 0x5612aa00ff10>'],
  ['where it was raised', 'wrong\nRaised at R/f.R:1.', 'wrong\nRaised at R/g.R:9.'],
])('failures that differ only in %s are the same', (_, first, second) => {
  expect(keyOf(first)).toBe(keyOf(second));
});

test('a line that has only moved is the same, in the test and in the message', () => {
  const moved = { [FILE]: `# New.\n${CODE[FILE]}`, 'R/f.R': `# New.\n${CODE['R/f.R']}` };
  const later = new FailureKeys(directory(moved), '/scratch');
  expect(keyOf('at f.R:2:1', 2, 1, later)).toBe(keyOf('at f.R:1:1', 1));
});

test('another check, the same one further down, and more rounds of a loop are other failures', () => {
  const all = [keyOf('no'), keyOf('no', 2), keyOf('no', 3), keyOf('no', 1, 2)];
  expect(new Set(all).size).toBe(4);
});

test('a message that was cut off has no key', () => {
  expect(keyOf(cutOff('x'.repeat(500), 300))).toBeUndefined();
});

test('any two words make two failures', () => {
  const word = fc.stringMatching(/^[g-z0-9 \n]{1,30}$/);
  fc.assert(fc.property(word, word, (a, b) => (keyOf(a) === keyOf(b)) === (a === b)));
});

test.each([
  String.raw`C:/Temp/rta-1\RtmpAb12Cd/x`,
  String.raw`C:\Temp\rta-1\RtmpAb12Cd/x`,
  'C:/Temp/rta-1/RtmpAb12Cd/x',
])('a temporary path of Windows is taken out: %s', (path) => {
  expect(withoutTemporaryDirectories(path, String.raw`C:\Temp\rta-1`)).toBe('<tmp>/x');
});

test.each(['0.0 0.0 and 8 more...', 'and 3 more ...', 'And 2 more differences ...'])(
  'a difference that ends in "%s" has no key',
  (message) => expect(keyOf(message)).toBeUndefined(),
);

test('a bracket in a string or a comment does not draw the next line into the check', () => {
  const withNext = (next: string) => {
    const root = directory({ [FILE]: `expect_match(x, "\\\\(") # (\n${next}\n` });
    return keyOf('wrong', 1, 1, new FailureKeys(root, '/scratch'));
  };
  expect(withNext('f(1)')).toBe(withNext('f(2)'));
});

test.each([
  [String.raw`C:/Users/JANEDO~1/Temp/RTA-AB~1\RtmpAb12Cd\x`, String.raw`<tmp>\x`],
  [String.raw`"C:\\Users\\JANEDO~1\\Temp\\RT3F2A~1\\RTMPAB~1\\x"`, String.raw`"<tmp>\\x"`],
  ['c:/Users/Jane Doe (R)/Temp/rta-Ab12Cd/copy-Ab12Cd/x', '<tmp>/x'],
  ['C:/Users/JANEDO~1/Other/RTA-AB~1/x', 'C:/Users/JANEDO~1/Other/RTA-AB~1/x'],
])('the temporary directory is known by its short names too: %s', (path, expected) => {
  const scratch = String.raw`C:\Users\Jane Doe (R)\Temp\rta-Ab12Cd`;
  expect(withoutTemporaryDirectories(path, scratch)).toBe(expected);
});
