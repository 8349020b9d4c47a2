import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LineMap } from '../../../src/compare/line-map.js';
import { Repository } from '../../../src/shared/git/repository.js';
import { commit, directory, lines, repository } from '../../support/files.js';

test('through a real git diff, a line arrives at its own text, and only a changed line does not arrive', async () => {
  const edit = fc.constantFrom('keep', 'keep', 'keep', 'keep', 'drop', 'change', 'insert');
  const cases = fc.sample(
    fc.record({
      edits: fc.array(edit, { minLength: 1, maxLength: 40 }),
      rename: fc.boolean(),
      append: fc.boolean(),
    }),
    150,
  );
  const files = cases.map(({ edits, rename, append }, id) => {
    // Content that looks like a diff must not be read as one.
    const before = edits.map((_, index) => `@@ -${id} +${index} @@ file ${id}, line ${index}`);
    const after = before.flatMap(
      (text, index) =>
        ({
          keep: [text],
          drop: [],
          change: [`changed ${id} ${index}`],
          insert: [`new ${id} ${index}`, text],
        })[edits[index]],
    );
    const moved =
      rename &&
      after.filter((text) => before.includes(text)).length >
        0.8 * Math.max(before.length, after.length + 1);
    return {
      from: `R/é "${id}".R`,
      to: moved ? `R/new ${id}.R` : `R/é "${id}".R`,
      before,
      after: append ? [...after, `end ${id}`] : after,
    };
  });
  const dir = repository(
    Object.fromEntries(files.map(({ from, before }) => [from, lines(...before)])),
  );
  commit(
    dir,
    Object.fromEntries(
      files.flatMap(({ from, to, after }) => [
        [from, null],
        [to, after.length > 0 ? lines(...after) : ''],
      ]),
    ),
  );
  const opened = await Repository.open(dir, {
    env: process.env,
    scratch: directory(),
    signal: new AbortController().signal,
  });
  const lineMap = new LineMap(await opened!.changes('HEAD~1', 'HEAD', true));

  expect(files.filter(({ from, to }) => from !== to).length).toBeGreaterThan(3);
  for (const { from, to, before, after } of files) {
    const position = (among: string[]) => (text: string) => among.indexOf(text) + 1 || undefined;
    expect(lineMap.file(from)).toBe(to);
    expect(before.map((_, index) => lineMap.line(from, index + 1))).toEqual(
      before.map(position(after)),
    );
    expect(after.map((_, index) => lineMap.reversed().line(to, index + 1))).toEqual(
      after.map(position(before)),
    );
  }
});
