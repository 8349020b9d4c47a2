// Which of the base's tests a change bears on. Only these can have caught what is now lost.
import { definitionsOnlyIn } from '../../compare/changed-tests.js';
import type { Edit } from '../crossing/edits.js';
import { chosenFiles, type Direction } from '../crossing/one-way.js';
import type { Part, Planted } from './planted.js';

const TEST_CALL = /^(\w+::)?(test_that|describe|it|assert)\(/;

function withoutTests(edits: Edit[]): Edit[] {
  return edits.flatMap((edit) => {
    const statements = edit.statements?.filter(({ text }) => !TEST_CALL.test(text));
    return statements?.length === 0 ? [] : { ...edit, statements };
  });
}

/** In a file where the change edits only tests, the other tests are left out. */
export function withChangedPartsOnly(base: Planted, direction: Direction): Planted {
  const { tests, code, edits } = direction;
  const onlyAtBase = withoutTests(edits.onlyAtBase);
  const wholeFiles = chosenFiles({ ...direction, edits: { ...edits, onlyAtBase } });
  const edited = definitionsOnlyIn(tests.side, code.side);

  function isChanged({ file, lines: [first, last] = [] }: Part): boolean {
    const own = edited.filter((test) => test.file === tests.version.source.prefix + file);
    if (wholeFiles.includes(file) || own.length === 0) return true;
    if (first === undefined || last === undefined) return true;
    return own.some(({ line = first }) => line >= first && line <= last);
  }
  const reach = [...base.reach].map(([site, parts]) => [site, parts.filter(isChanged)] as const);
  const fileSeconds = [...base.fileSeconds].filter(([file]) => wholeFiles.includes(file));
  return { ...base, reach: new Map(reach), fileSeconds: new Map(fileSeconds) };
}
