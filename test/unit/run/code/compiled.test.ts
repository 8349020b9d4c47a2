import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type CompiledRoutine, splitC, splitFortran } from '../../../../src/run/code/compiled.js';

const TOKENS =
  'int cap ( int x ) { if ( x > 9 ) return 9 ; for ( ; ; ) { puts ( "};/*" ) ; } return x ; }'.split(
    ' ',
  );
const textsOf = (routines: CompiledRoutine[]) =>
  routines.slice(1).map(({ name, statements }) => [name, ...statements.map(({ text }) => text)]);

test('C splits into the same statements however it is laid out and commented', () => {
  const gap = fc.constantFrom(' ', '\n', '\r\n\t', ' /* ; {\n" */ ', ' // } ;\n');
  const gaps = fc.array(gap, { minLength: TOKENS.length, maxLength: TOKENS.length });
  fc.assert(
    fc.property(gaps, (between) => {
      const source = TOKENS.map((token, index) => token + between[index]).join('');
      const routines = splitC(source);
      expect(textsOf(routines)).toEqual([
        ['cap', 'int(intx){', 'if(x>9)', 'return9', 'for(;;)', 'puts("};/*")', 'returnx', '}'],
      ]);
      const [line] = routines[1].statements[4].lines;
      expect(source.split('\n')[line - 1]).toContain('puts');
    }),
  );
});

test('any text can be split, into lines that it has', () => {
  const pieces = fc.array(
    fc.constantFrom(...TOKENS, '\n', '"', '/*', '#', '\\', '&', '!', 'subroutine a'),
  );
  fc.assert(
    fc.property(pieces, (parts) => {
      const source = parts.join(' ');
      const statements = [...splitC(source), ...splitFortran(source, false)].flatMap(
        (routine) => routine.statements,
      );
      const last = Math.max(0, ...statements.flatMap(({ lines }) => lines));
      expect(last).toBeLessThanOrEqual(source.split('\n').length);
    }),
  );
});

test("Fortran's two forms of a continued line are one statement", () => {
  const free = splitFortran('subroutine add(x)\n  x = x + & ! more\n    1\nend\n', false);
  const fixed = splitFortran(
    '      SUBROUTINE ADD(X)\nC note\n      X = X +\n     $ 1\n      END\n',
    true,
  );
  expect(textsOf(free)).toEqual([['add', 'subroutine(x)', 'x=x+1', 'end']]);
  expect(textsOf(fixed)).toEqual(textsOf(free));
});
