import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mergeSides } from '../../../src/compare/merge-sides.js';
import { readConfig } from '../../../src/input/config/config.js';
import { acceptNotes } from '../../../src/read/check/accept.js';
import { stepProblems } from '../../../src/read/check/log.js';
import { Sources } from '../../../src/read/source-finder.js';
import { annotationsOf } from '../../../src/report/annotations.js';
import { summaryOf } from '../../../src/report/markdown.js';
import { judge } from '../../../src/report/report.js';
import type { Problem } from '../../../src/shared/model.js';
import { readLog } from '../../support/check-logs.js';
import { directory } from '../../support/files.js';
import { aRun, aSide } from '../../support/runs.js';

const CODE = '* checking R code for possible problems ... NOTE';
const globals = (...names: string[]) => [
  CODE,
  ...names.flatMap((name) => ['cost: no visible binding for global variable', `  ‘${name}’`]),
  'Undefined global functions or variables:',
  `  ${names.join(' ')}`,
];
const hidden = (...names: string[]) => [
  '* checking for hidden files and directories ... NOTE',
  'Found the following hidden files and directories:',
  ...names.map((name) => `  ${name}`),
  'These were most likely included in error. See section ‘Package',
  'structure’ in the ‘Writing R Extensions’ manual.',
  '',
  'CRAN-pack does not know about',
  ...names.map((name) => `  ${name}`),
];
const imports = (list: string) => [
  '* checking dependencies in R code ... NOTE',
  ...list.split('\n'),
  '  All declared Imports should be used.',
];
const attached = (...names: string[]) => [
  CODE,
  'Found the following calls to attach():',
  'File ‘grades/R/a.R’:',
  ...names.map((name) => `  attach(${name})`),
];
const ONE_IMPORT = 'Namespace in Imports field not imported from: ‘a’';
const TWO_IMPORTS = 'Namespaces in Imports field not imported from:\n  ‘a’ ‘b’';

function judged(problems: Problem[], input: string) {
  const config = readConfig((name) => (name === 'accept-notes' ? input : ''), '/');
  const { notes, ...head } = acceptNotes(problems, config.acceptNotes);
  return judge(aRun({ head: aSide(head), notes, gates: { failOn: ['notes'] } }));
}

const reportOf = async (log: string[], input: string) =>
  judged((await readLog(log)).problems, input);
const linesToAdd = ({ errors }: { errors: string[] }) => errors[0]?.split('\n').slice(1) ?? [];

test.each([
  'no visible binding for global variable ‘price’',
  '  COST:  No visible binding for global   variable "price"\r\n',
  'global variable price',
  '* checking R code for possible problems ... [4s/4s] NOTE',
  'R code for possible problems',
])('%j accepts an undefined global, and its closing list', async (input) => {
  const report = await reportOf(globals('price'), input);
  expect([report.status, report.notes, annotationsOf(report)]).toEqual(['passed', [], []]);
  expect(summaryOf(report)).toContain('1 accepted note');
});

test.each(['price_net', 'price.x', 'price<-', 'price list', 'net.price', 'amount'])(
  'an accepted global does not cover for %s',
  async (name) => {
    const report = await reportOf(globals('price', name), "variable 'price'");
    expect(linesToAdd(report)).toEqual([`cost: no visible binding for global variable '${name}'`]);
  },
);

test.each([
  [globals('price'), globals('price', 'amount'), 'amount'],
  [globals('variable'), globals('variable', 'amount'), 'amount'],
  [attached('a'), attached('a', 'b'), 'attach(b)'],
  [hidden('.a'), hidden('.a', '.a/b'), '.a/b'],
  [imports(ONE_IMPORT), imports(TWO_IMPORTS), 'from: b'],
  [imports(TWO_IMPORTS), imports(`${TWO_IMPORTS} ‘c’`), 'from: c'],
])('a pasted NOTE accepts what it has, and no more (%#)', async (known, grown, added) => {
  const indented = known.slice(1).join('\n');
  expect(await reportOf(known, indented)).toMatchObject({ status: 'passed', notes: [] });
  for (const pasted of [indented, indented.replace(/^ +/gm, '')]) {
    expect(linesToAdd(await reportOf(grown, pasted))).toEqual([expect.stringContaining(added)]);
  }
});

test('text that is unknown, missing or unread does not pass along', async () => {
  const logs = [
    [...globals('price'), 'Something that a later R says.'],
    [...globals('price').slice(0, -1), '  price amount'],
    [...globals('price'), 'Status: 2 NOTEs'],
    [...globals('price'), 'Please use this', 'A finding.'],
  ];
  for (const log of logs) expect((await reportOf(log, "variable 'price'")).status).toBe('failed');
});

test.each(['WARNING', 'ERROR'])('%s is never accepted, and the entry is named', async (level) => {
  const log = globals('price').map((line) => line.replace('NOTE', level));
  const report = await reportOf(log, 'price\nchecking R code for possible problems');
  expect([report.status, report.notes]).toEqual(['failed', [expect.stringContaining('`price`')]]);
});

test('an entry that matched nothing is named, and an empty one is refused', async () => {
  const { status, notes } = await reportOf(hidden('.a'), '.a\n.gone');
  expect([status, notes]).toEqual(['passed', [expect.stringMatching(/lists `\.gone`,/)]]);
  expect(() => judged([], "''")).toThrow('`accept-notes` cannot be');
});

test("one report's acceptance does not stand for another's", async () => {
  const { problems } = await readLog(hidden('.a'));
  const sides = [judged(problems, '.a').run.head, aSide({ problems })];
  expect(judged(mergeSides(sides, 'repeats').problems, '').status).toBe('failed');
});

test('the lines that a failing NOTE gives accept it', () => {
  const sources = new Sources(directory());
  const line = fc.constantFrom(
    ...[globals('a', '%>%', '.'), hidden('.a', 'b c'), imports(TWO_IMPORTS)].flatMap((log) =>
      log.slice(1),
    ),
    ONE_IMPORT,
    'New submission',
    'Possibly misspelled words in DESCRIPTION:',
    '  Bayes (8:12)',
    '    deeper',
    "File 'a/R/b.R':",
  );
  fc.assert(
    fc.property(fc.array(line, { maxLength: 8 }), (printed) => {
      const lines = printed.map((text) => text.replace(/[‘’]/g, "'"));
      const problems = stepProblems({ title: 'checking this', level: 'notice', lines }, sources);
      const added = linesToAdd(judged(problems, ''));
      expect(added).not.toEqual([]);
      expect(judged(problems, added.join('\n')).status).toBe('passed');
    }),
    { numRuns: 300 },
  );
});
