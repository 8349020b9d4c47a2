import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { emptySide, type Run, sideSchema } from '../../../src/model.js';
import {
  installProblems,
  readSteps,
  savedOutputDifferences,
  stepProblems,
} from '../../../src/results/check-log.js';
import { findResults } from '../../../src/results/find.js';
import { installDiagnostics } from '../../../src/messages/install-log.js';
import { linesOf } from '../../../src/results/log-lines.js';
import { mergeResults, type Result } from '../../../src/results/merge.js';
import { parseReport } from '../../../src/results/saved-report.js';
import { Sources } from '../../../src/results/source-finder.js';
import { readTestLog } from '../../../src/results/test-log.js';
import { UserError } from '../../../src/user-error.js';
import { directory } from '../../support/files.js';
import { PASS, withTestthat } from '../../support/packages.js';
import { aRun, aSide, aTest, failing, hostileText } from '../../support/runs.js';

const PIECES = [
  "── Failure ('test-a.R:2:3'): ",
  '── Warning (../../x.R:0): ',
  '[ FAIL 1 | WARN 0 | SKIP 2 | PASS 3 ]',
  '[ FAIL 0 | WARN 0 | SKIP 99999999999 | PASS 99999999999999999999 ]',
  '══ Skipped tests ══',
  '• reason (2): ',
  'Backtrace:',
  'C++ unit tests:',
  'a.cpp:0: FAILED:',
  '-- Assertion failed: x --',
  '   1. x at test-a.R#2',
  'Error from f() at test-a.R#1',
  'Testing ../../test-a.R... OK',
  '----- FAILED[data]: test-a.R<1--9>',
  ' call| expect_true(',
  'test-a.R.... 1 tests 5 fails',
  'Error: 9 out of 1 tests failed',
  'Number of test functions: 1',
  'FAILURE in test.a: Error in f() : ',
  '> test_dir("/")',
  '> proc.time()',
  'Execution halted',
  '* checking tests ... ERROR',
  '* checking files ... NOTE',
  '* checking examples ... ERROR',
  '> ### Name: ',
  "  Comparing 'a' to 'testthat.R' ...",
  '0a0',
  '< x',
  "grade: no visible binding for 'x'",
  '  R/',
  'a.c:1:1: error: ',
  'Status: OK',
];
const logs = fc.oneof(
  fc.uint8Array({ maxLength: 300 }).map((bytes) => Buffer.from(bytes)),
  fc
    .array(fc.tuple(fc.constantFrom(...PIECES), fc.oneof(fc.constant(''), hostileText)), {
      maxLength: 15,
    })
    .map((parts) => Buffer.from(parts.map((part) => part.join('')).join('\n'))),
);

function resultOrClearError(read: () => unknown) {
  try {
    expect(v.safeParse(sideSchema, read()).issues).toBeUndefined();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
  }
}

describe('any bytes give a result that can be stored, or a clear error', () => {
  const sources = () => new Sources(directory(withTestthat({ 'tests/testthat/test-a.R': PASS })));

  test('as a test log', () => {
    const known = sources();
    fc.assert(
      fc.property(logs, fc.constantFrom('testthat.Rout', 'a.Rout.fail'), (bytes, name) =>
        resultOrClearError(() => readTestLog(linesOf([bytes]), name, known)),
      ),
      { numRuns: 400 },
    );
  });

  test('as a check or install log', () => {
    const known = sources();
    fc.assert(
      fc.property(logs, (bytes) =>
        resultOrClearError(() => {
          const found = readSteps(linesOf([bytes]), 'log').steps.flatMap((step) => [
            ...stepProblems(step, known),
            ...savedOutputDifferences(step, known),
          ]);
          return {
            ...emptySide(),
            problems: [...found, ...installProblems(linesOf([bytes]), known)],
          };
        }),
      ),
      { numRuns: 400 },
    );
  });

  test('as a report', () => {
    const good = JSON.stringify(aRun({ head: aSide({ tests: [failing('a', 'b')] }) }));
    const damaged = fc
      .tuple(fc.nat(good.length), fc.nat(5), fc.json({ maxDepth: 1 }))
      .map(([at, cut, text]) => Buffer.from(good.slice(0, at) + text + good.slice(at + cut)));
    fc.assert(
      fc.property(fc.oneof(logs, damaged), (bytes) =>
        resultOrClearError(() => parseReport(bytes, 'report.json').head),
      ),
    );
  });
});

test('lines are the same in every encoding, wherever the chunks end', () => {
  const text =
    '\x1b[31mcafé\x1b[39m ‘x’\r\n10%\r\x1b]8;line = 1;file:///a b\x07a.R\x1b]8;;\x07\nend';
  const wide = Buffer.from(`\ufeff${text}`, 'utf16le');
  const forms = [
    Buffer.from(text),
    Buffer.from(`\ufeff${text}`),
    wide,
    wide.subarray(2),
    Buffer.from(wide).swap16(),
    Buffer.from(text.replace('‘x’', '\x91x\x92'), 'latin1'),
  ];
  fc.assert(
    fc.property(fc.constantFrom(...forms), fc.integer({ min: 8, max: 60 }), (bytes, at) => {
      expect([...linesOf([bytes.subarray(0, at), bytes.subarray(at)])]).toEqual([
        "café 'x'",
        'a.R',
        'end',
      ]);
    }),
  );
});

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

test("a check's copy is mapped back, from Windows too", () => {
  const sources = new Sources(
    directory({ 'R/a.R': 'x\n', 'tests/b.R': 'x\n', 'inst/unit/c.R': 'x\n' }),
  );
  const printed = [
    'D:\\w\\p.Rcheck\\00_pkg_src\\p\\R\\a.R',
    '/w/p.Rcheck/tests_x64/b.R',
    '/w/p.Rcheck/p/unit/c.R',
    '/elsewhere/R/a.R',
  ];
  expect(printed.map((path) => sources.find(path, 1).file)).toEqual([
    'R/a.R',
    'tests/b.R',
    'inst/unit/c.R',
    undefined,
  ]);
});

describe('a saved report', () => {
  const read = (value: unknown) => () =>
    parseReport(Buffer.from(JSON.stringify(value)), 'report.json');

  test('may not point outside the repository', () =>
    expect(read(aRun({ head: aSide({ tests: [failing('a', 'b', 1, '../x')] }) }))).toThrow(
      'head.tests.0.file',
    ));
  test('may not put text where a commit goes', () =>
    expect(read(aRun({ commits: { head: 'x) [y](z' } }))).toThrow('commits.head'));
  test('may not be empty', () => expect(read(aRun({ head: emptySide() }))).toThrow('no results'));
  test('of a later format is refused by its version', () =>
    expect(read({ version: 2 })).toThrow('version 2'));
  test('may not be deeply nested', () =>
    expect(() => parseReport(Buffer.from('['.repeat(1e6)), 'report.json')).toThrow('nested'));
});

describe('merging', () => {
  const shard = (index: number, total = 2, suite = 'a'): Result => ({
    source: `dir${index}${suite}`,
    run: aRun({ shard: { index, total, suite }, head: aSide({ tests: [aTest('t')] }) }),
  });
  const whole = (fields: Partial<Run>): Result => ({ source: 'x', run: aRun(fields) });

  test('adds shards up', () =>
    expect(mergeResults([shard(2), shard(1)]).head.tests).toHaveLength(2));
  test('names a missing shard', () =>
    expect(() => mergeResults([shard(2, 3)])).toThrow('1/3 and 3/3 are missing'));
  test('names a repeated shard', () =>
    expect(() => mergeResults([shard(1), shard(1), shard(2)])).toThrow(
      '1/2 is there more than once',
    ));
  test('names a foreign shard', () =>
    expect(() => mergeResults([shard(1, 3, 'b'), shard(2, 3), shard(3, 3)])).toThrow(
      '1/3 in `dir1b` does not belong',
    ));
  test('keeps the strictest gates', () => {
    const gates = mergeResults([
      whole({ gates: { failOn: ['never'], minCoverage: 90 } }),
      whole({ gates: { failOn: ['lost-tests'], minCoverage: 80 } }),
    ]).gates;
    expect(gates).toEqual({ failOn: ['lost-tests'], minCoverage: 90 });
  });
  test('refuses two commits', () =>
    expect(() => mergeResults([whole({}), whole({ commits: { tested: 'd'.repeat(40) } })])).toThrow(
      'different commits',
    ));
  test('shows a failure that was seen twice once, and lets it stand over a pass', () => {
    const heads = [aTest('a'), failing('a', 'worded so'), failing('a', 'worded otherwise')].map(
      (test) => whole({ head: aSide({ tests: [test] }) }),
    );
    expect(mergeResults(heads as [Result]).head.tests).toEqual([failing('a', 'worded so')]);
  });
});

test('results are found in directories and by globs, each once', () => {
  const cwd = directory({
    'check/p.Rcheck/00check.log': '',
    'check/p.Rcheck/tests/a.Rout.fail': '',
    'saved/1/report.json': '',
    'pkg/logs/b.Rout': '',
  });
  expect(
    findResults(['check', '**/*.fail', 'saved/*', 'logs'], cwd, join(cwd, 'pkg')).map(
      ({ kind, source }) => `${kind} ${source}`,
    ),
  ).toEqual(['check check/p.Rcheck', 'report saved/1/report.json', 'log pkg/logs/b.Rout']);
  expect(() => findResults(['check', 'absent'], cwd, cwd)).toThrow('`absent`');
  truncateSync(join(cwd, 'pkg/logs/b.Rout'), 501 * 2 ** 20);
  expect(() => findResults(['pkg'], cwd, cwd)).toThrow('larger than 500 MB');
});
