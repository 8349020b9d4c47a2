import { expect, test } from 'vitest';
import { pathInside, withVariables } from '../../../../src/shared/system/platform.js';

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
