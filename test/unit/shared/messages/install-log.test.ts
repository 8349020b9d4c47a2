import { expect, test } from 'vitest';
import { installDiagnostics } from '../../../../src/shared/messages/install-log.js';

test("errors of each compiler and of R's parser are placed, with Windows paths too", () => {
  const log = [
    'g++ -c a.cpp -o a.o',
    'In file included from a.cpp:2:',
    "/lib/x.h:9:1: error: 'y' is unknown",
    'b.c:3:5: warning: unused',
    'sub\\c.c:4: fatal error: z.h: No such file',
    'd.f90:5:7:',
    '',
    '    5 |   x =',
    'Error: Invalid character',
    'Error in parse(outFile) : ',
    "  C:/pkg/R/e.R:6:2: unexpected '*'",
  ];
  expect(installDiagnostics(log).map(({ path, line }) => `${path}:${line}`)).toEqual([
    'a.cpp:2',
    'sub/c.c:4',
    'd.f90:5',
    'C:/pkg/R/e.R:6',
  ]);
});
