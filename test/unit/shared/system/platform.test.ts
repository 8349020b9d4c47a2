import { expect, test } from 'vitest';
import {
  commandOnPath,
  pathInside,
  withVariables,
} from '../../../../src/shared/system/platform.js';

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

test('a batch file on the PATH of Windows is run by cmd.exe, unless a program comes first', () => {
  const rscript = { program: 'Rscript', args: ['--a=b', 'C:\\R&D\\load.R'] };
  const env = { Path: 'C:\\a;;"C:\\Program Files\\R\\bin";C:\\z', ComSpec: 'C:\\W\\cmd.exe' };
  const batch = 'C:\\Program Files\\R\\bin\\Rscript.bat';
  const among = (files: string[], platform = 'win32') =>
    commandOnPath(rscript, env, (path) => files.includes(path), platform);
  expect(among([batch, 'C:\\z\\Rscript.exe'])).toEqual({
    program: 'C:\\W\\cmd.exe',
    args: ['/d', '/v:off', '/s', '/c', `""${batch}" "--a=b" "C:\\R&D\\load.R""`],
    isQuoted: true,
  });
  expect(among(['C:\\z\\Rscript.cmd']).args.at(-1)).toContain('Rscript.cmd');
  expect(among([batch, 'C:\\a\\Rscript.exe'])).toBe(rscript);
  expect(among([])).toBe(rscript);
  expect(among([batch], 'linux')).toBe(rscript);
});
