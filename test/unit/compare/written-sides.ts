// Sides made from a few lines of R, as `r/tasks/written.R` would describe them.
import type { NameFacts, PackageCall, PackageName, Side, Test } from '../../../src/shared/model.js';
import { wordsOfCode } from '../../../src/shared/text/code-words.js';
import { aSide, aTest } from '../../support/runs.js';

export const FILE = 'tests/unit/test-a.R';

export interface Written extends Partial<Test> {
  name: string;
  /** One check for each. What follows ` == ` is the value that it expects. */
  lines: string[];
}

export const that = (name: string, ...lines: string[]): Written => ({ name, lines });

export const fn = (name: string, args = 'x', facts: NameFacts = {}): PackageName => [
  name,
  JSON.stringify([name, args, facts]),
  { arguments: args.split(' '), ...facts },
];

function callsIn(line: string, names: PackageName[]): PackageCall[] {
  const functions = wordsOfCode(line).filter((word) => names.some(([name]) => name === word));
  const known = functions.filter(
    (word) => !names.some(([name, , own]) => name === word && own?.isData),
  );
  const parts = line.split(' == ');
  const calls = parts.filter((part) => known.some((name) => wordsOfCode(part).includes(name)));
  return calls.map((code) => [code, known]);
}

export function sideOf(names: PackageName[], written: Written[]): Side {
  const placed = written.map((test, index) => ({ file: FILE, line: index * 10 + 1, ...test }));
  return aSide({
    packageNames: names,
    tests: placed.map(({ name, lines, ...fields }) =>
      aTest(name, { checks: lines.length, ...fields }),
    ),
    definitions: placed.map(({ name, lines, file, line }) => ({
      group: 'unit',
      file,
      line,
      name,
      body: lines.join('\n'),
      words: lines.flatMap((code) => ['expect', ...wordsOfCode(code)]).join(' '),
      calls: [...new Map(lines.flatMap((code) => callsIn(code, names)))],
    })),
  });
}

/** As the release before `words` and the facts of names stored it. */
export const withoutNewFacts = (side: Side): Side => ({
  ...side,
  definitions: side.definitions.map((definition) => ({ ...definition, words: undefined })),
  packageNames: side.packageNames?.map(([name, hash]) => [name, hash]),
});
