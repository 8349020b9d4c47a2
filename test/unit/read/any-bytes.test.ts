import fc from 'fast-check';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { installProblems, stepProblems } from '../../../src/read/check/log.js';
import { savedOutputDifferences } from '../../../src/read/check/saved-output.js';
import { readSteps } from '../../../src/read/check/steps.js';
import { decodedLines } from '../../../src/read/log-lines.js';
import { parseReport } from '../../../src/read/saved-report.js';
import { Sources } from '../../../src/read/source-finder.js';
import { readTestLog } from '../../../src/read/test-log.js';
import { emptySide, sideSchema } from '../../../src/shared/model.js';
import { UserError } from '../../../src/shared/user-error.js';
import { directory } from '../../support/files.js';
import { PASS, withTestthat } from '../../support/packages.js';
import { aRun, aSide, failing, hostileText } from '../../support/runs.js';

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
  ' *** caught segfault ***',
  ' 1: test_that("high scores pass", {',
  '> test-a.R:  1: f(',
  'An irrecoverable exception occurred.',
  "testthat subprocess exited in file 'test-a.R'",
  '* checking R code for possible problems ... NOTE',
  '* checking dependencies in R code ... WARNING',
  '* checking re-building of vignette outputs ... NOTE',
  "Error: processing vignette 'a.Rmd' failed",
  'Quitting from lines 0-9 (DESCRIPTION)',
  "Missing or unexported object: '",
  "File 'grades/R/grade.R':",
  'Undefined global functions or variables:',
  "  '(' '[",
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
        resultOrClearError(() => readTestLog(decodedLines([bytes]), name, known)),
      ),
      { numRuns: 400 },
    );
  });

  test('as a check or install log', () => {
    const known = sources();
    fc.assert(
      fc.property(logs, (bytes) =>
        resultOrClearError(() => {
          const found = readSteps(decodedLines([bytes]), 'log').steps.flatMap((step) => [
            ...stepProblems(step, known),
            ...savedOutputDifferences(step, known).differences,
          ]);
          return {
            ...emptySide(),
            problems: [...found, ...installProblems(decodedLines([bytes]), known)],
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
