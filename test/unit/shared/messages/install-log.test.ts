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

test("clang's error in another package's template is put on the line that uses the template", () => {
  // From clang 14.
  const log = [
    'In file included from a.cpp:1:',
    "/lib/x.h:3:42: error: type 'int' cannot be used prior to '::' because it has no members",
    'template <class T> struct Box { typename T::type v; };',
    '                                         ^',
    "a.cpp:4:10: note: in instantiation of template class 'Box<int>' requested here",
    'In file included from a.cpp:1:',
    "/lib/x.h:4:1: error: unknown type name 'y'",
    'In file included from a.cpp:1:',
    "/lib/x.h:1:45: error: member reference base type 'double' is not a structure or union",
    "/lib/x.h:2:44: note: in instantiation of function template specialization 'inner<double>' requested here",
    "./own.h:1:43: note: in instantiation of function template specialization 'outer<double>' requested here",
    "a.cpp:5:18: note: in instantiation of function template specialization 'mine<double>' requested here",
    "a.cpp:9:1: note: candidate template ignored: could not match 'A' against 'B'",
  ];
  expect(installDiagnostics(log).map(({ path, line }) => `${path}:${line}`)).toEqual([
    'a.cpp:4',
    'a.cpp:1',
    'a.cpp:5',
  ]);
});
