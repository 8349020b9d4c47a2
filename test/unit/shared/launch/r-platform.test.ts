import { expect, test } from 'vitest';
import {
  describeExit,
  isEndedByQuit,
  libraryList,
  rProgram,
} from '../../../../src/shared/launch/r-platform.js';

test('R is found by its name on each system', () => {
  expect(rProgram('C:/R/bin/x64', 'script', 'win32')).toBe('C:\\R\\bin\\x64\\Rterm.exe');
  expect(rProgram('C:/R/bin/x64', 'command', 'win32')).toBe('C:\\R\\bin\\x64\\R.exe');
  expect(rProgram('/Library/R/bin', 'script', 'darwin')).toBe('/Library/R/bin/R');
});

test('libraries are joined as R expects', () => {
  expect(libraryList(['C:\\a b', 'D:/c'], 'win32')).toBe('C:/a b;D:/c');
  expect(libraryList(['/a\\b', '/c'], 'linux')).toBe('/a\\b:/c');
});

test('an exit is described with and without signals', () => {
  expect(describeExit({ code: 0xc0000005, signal: null })).toBe('R crashed (0xC0000005)');
  expect(describeExit({ code: null, signal: 'SIGSEGV' })).toBe('R crashed (SIGSEGV)');
  expect(describeExit({ code: 0, signal: null })).toBe('R quit with status 0');
});

test.each([
  ['quit(status = 1)', 1, 1, true],
  ['a count of failures, on Unix', 44, 300, true],
  ['a count of failures, on Windows', 300, 300, true],
  ['a negative status, on Windows', 0xffffffff, -1, true],
  ['a kill on Windows', 1, undefined, false],
  ['a crash on Windows while R quits', 0xc0000005, 1, false],
  ['a signal while R quits', null, 1, false],
])('whether R has ended by its own quit(): %s', (_, code, status, expected) => {
  expect(isEndedByQuit({ code, signal: code === null ? 'SIGSEGV' : null }, status)).toBe(expected);
});
