import { expect, test } from 'vitest';
import { failureKindOf } from '../../../../src/run/crossing/failure-kinds.js';

function kindOf(code: string, message: string) {
  const functions = [code.includes('inner') ? 'inner' : 'f'];
  const check = { code, message, functions, isInSnapshotFile: false };
  return failureKindOf(check, new Set(['f']));
}

test.each([
  ['expect_equal(f(1),2)', 'Expected `f(1)` to equal 2.', 'behaviour'],
  ['expect_equal(f(1),2)', 'Error in `f(1)`: too low', 'behaviour'],
  ['expect_error(f(1),"low")', 'Expected `f(1)` to throw a error.', 'behaviour'],
  ['expect_error(f(1),NA)', '`f(1)` threw an error.', 'behaviour'],
  ['expect_warning(f(1),"low")', 'Error in `f(1)`: too low', 'behaviour'],
  ['(has_error(f(1)))', 'has_error(f(1)) is not TRUE', 'behaviour'],
  [
    'checkException(f(1))',
    'Error in checkException(f(1)): Error not generated as expected',
    'behaviour',
  ],
  [
    'checkEquals(conditionMessage(e),"low")',
    'Error in checkEquals(conditionMessage(e), "low"): 1 string mismatch',
    'wording',
  ],
  ['expect_error(f(1),"low")', 'Error in `f(1)`: x > 1 is not TRUE', 'wording'],
  ['expect_error(f(1),"low")', 'Error in `f(1)`: too small', 'wording'],
  ['expect_error(f(1),"low")', '`f(1)` threw an error with unexpected message.', 'wording'],
  ['expect_warning(f(1),"low")', 'Expected `f(1)` to throw a warning.', 'wording'],
  ['expect_match(conditionMessage(e),"low")', 'Expected it to match.', 'wording'],
  ['(has_error(f(1),"low"))', 'has_error(f(1), "low") is not TRUE', 'wording'],
  ['expect_snapshot(f(1))', 'Snapshot of code has changed', 'snapshot'],
  ['expect_equal(g(1),2)', 'Error in `g(1)`: could not find function "g"', 'missing-name'],
  ['expect_equal(f(n=1),2)', 'Error in `f(n = 1)`: unused argument (n = 1)', 'missing-name'],
  ['expect_equal(inner(1),2)', 'Expected `inner(1)` to equal 2.', 'internal'],
  ['', 'R crashed (SIGSEGV) while this test was running.', 'no-end'],
])('%s that fails with "%s" is of the kind %s', (code, message, kind) => {
  expect(kindOf(code, message)).toBe(kind);
});

test.each([
  ['tools::assertError(f(1))', 'Error: Failed to get error in evaluating f(1)', 'behaviour'],
  ['expect_error(f(1))', 'Error: Expected `f(1)` to throw a error.', 'behaviour'],
  ['expect_error(f(1))', 'Error in expect_error(f(1)): no error came', 'behaviour'],
  ['stopifnot(has_error(f(1)))', 'Error: has_error(f(1)) is not TRUE', 'behaviour'],
  ['expect_warning(f(1),"low")', 'Error: Failed to get a token\nRaised at R/f.R:2.', 'behaviour'],
  ['expect_error(f(1),"low")', 'Error: Failed to get a token\nRaised at R/f.R:2.', 'wording'],
  ['stopifnot(e$message=="low")', 'Error: e$message == "low" is not TRUE', 'wording'],
  ['expect_warning(f(1),"low")', 'Error in f(1): too low', 'behaviour'],
  ['expect_error(f(1),"low")', 'Error in f(1): too small', 'wording'],
  ['expect_error(f(1),"low")', 'Error: Failed to get a token\nRaised at pkg/R/f.R:2.', 'wording'],
  ['has_error(f(1))', 'Error: failed is not TRUE\nRaised at tests/helper.R:2.', 'behaviour'],
])(
  'where a check can raise too, %s that fails with "%s" is of the kind %s',
  (code, message, kind) => {
    expect(kindOf(code, message)).toBe(kind);
  },
);
