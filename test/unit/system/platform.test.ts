import { expect, test } from 'vitest';
import { GroupClock } from '../../../src/system/clock.js';
import {
  descendants,
  describeExit,
  libraryList,
  pathInside,
  rProgram,
  withVariables,
} from '../../../src/system/platform.js';

test('R is found by its name on each system', () => {
  expect(rProgram('C:/R/bin/x64', 'script', 'win32')).toBe('C:\\R\\bin\\x64\\Rterm.exe');
  expect(rProgram('C:/R/bin/x64', 'command', 'win32')).toBe('C:\\R\\bin\\x64\\R.exe');
  expect(rProgram('/Library/R/bin', 'script', 'darwin')).toBe('/Library/R/bin/R');
});

test('libraries are joined as R expects', () => {
  expect(libraryList(['C:\\a b', 'D:/c'], 'win32')).toBe('C:/a b;D:/c');
  expect(libraryList(['/a\\b', '/c'], 'linux')).toBe('/a\\b:/c');
});

test('a path is inside a root by the rules of its system', () => {
  expect(pathInside('C:\\Work\\pkg', 'c:/work/PKG/R/a.R', 'win32')).toBe('R/a.R');
  expect(pathInside('C:\\Work', 'D:\\Work\\a.R', 'win32')).toBeUndefined();
  expect(pathInside('/home/pkg', '/home/pkg2/a.R', 'linux')).toBeUndefined();
  expect(pathInside('/home', '/home/..a', 'linux')).toBe('..a');
});

test('on Windows a variable replaces its other spellings', () => {
  expect(
    withVariables({ Path: 'a', r_tests: 'b' }, { PATH: 'c', R_TESTS: undefined }, 'win32'),
  ).toEqual({ PATH: 'c' });
  expect(withVariables({ Path: 'a' }, { PATH: 'c' }, 'linux')).toEqual({ Path: 'a', PATH: 'c' });
});

test('an exit is described with and without signals', () => {
  expect(describeExit({ code: 0xc0000005, signal: null })).toBe('R crashed (0xC0000005)');
  expect(describeExit({ code: null, signal: 'SIGSEGV' })).toBe('R crashed (SIGSEGV)');
  expect(describeExit({ code: 0, signal: null })).toBe('R quit with status 0');
});

test('descendants are found at any depth', () => {
  expect(
    descendants(2, [
      [5, 4],
      [4, 2],
      [3, 1],
      [2, 1],
    ]),
  ).toEqual([2, 4, 5]);
});

test("a group's time counts once while processes share it, and not while another group runs", () => {
  let now = 0;
  const clock = new GroupClock(10, () => now);
  const stops = [clock.start('a'), clock.start('a')];
  now = 6;
  for (const stop of stops) stop();
  now = 100;
  clock.start('a');
  now = 103;
  expect([clock.elapsedMs('a'), clock.isOver('a')]).toEqual([9, false]);
  now = 104;
  expect(clock.isOver('a')).toBe(true);
});
