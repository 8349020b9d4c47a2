// Runs the action without and with coverage, and finds where it differs from R's own answers.
import { action } from '../action.mjs';
import { counts } from './counts.mjs';

/** @typedef {import('./reference.mjs').Reference} Reference */

/** @param {boolean} passed */
export const verdictOf = (passed) => (passed ? 'passed' : 'failed');

/**
 * With no lines to count, covr gives NaN and the action nothing.
 * @param {string | undefined} percent
 */
export const percentOf = (percent) => (!percent || percent === 'NaN' ? 'none' : percent);

/** @param {{ what: string, theirs: unknown, ours: unknown }[]} comparisons */
function differencesIn(comparisons) {
  const different = comparisons.filter(({ theirs, ours }) => theirs !== ours);
  return different.map(({ what, theirs, ours }) => `${what} ${ours}, not ${theirs}`);
}

/**
 * @param {string} framework
 * @param {Reference} reference
 * @param {import('../action.mjs').Step} step
 */
function testDifferences(framework, { passed, logs }, { status, run }) {
  const verdict = { what: 'verdict', theirs: verdictOf(passed), ours: verdictOf(status === 0) };
  return differencesIn([verdict, ...counts(framework, logs, run.head.tests)]);
}

/**
 * @param {string} repository
 * @param {string} framework
 * @param {Reference} reference
 * @param {Record<string, string>} variables More of the environment.
 */
export function compare(repository, framework, reference, variables) {
  const plain = action(repository, { coverage: 'false' }, variables);
  const covered = action(repository, { coverage: 'true' }, variables);
  const percent = covered.run.outputs.coverage;

  const without = testDifferences(framework, reference, plain);
  const withCoverage = testDifferences(framework, reference, covered);
  const inBoth = without.filter((text) => withCoverage.includes(text));
  /** @param {string} text */
  const isInOne = (text) => !inBoth.includes(text);
  const differences = [
    ...inBoth,
    ...without.filter(isInOne).map((text) => `without coverage: ${text}`),
    ...withCoverage.filter(isInOne).map((text) => `with coverage: ${text}`),
  ];

  // covr stops at a failed test, where the action still measures. Otherwise both owe a figure.
  if (reference.passed || reference.percent) {
    const theirs = percentOf(reference.percent);
    differences.push(...differencesIn([{ what: 'coverage', theirs, ours: percentOf(percent) }]));
  }
  return { percent, differences };
}
