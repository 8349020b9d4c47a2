// Differences from R's own answers that are understood, and so do not fail the comparison.

const NO_TEST_RAN = /^(verdict failed|scripts 0|coverage none),/;

/** @type {{ name: string, difference: RegExp, because: string }[]} */
const KNOWN = [
  {
    name: 'logging',
    difference: /^expectations 180, not 90$/,
    because: 'a second runner runs the suite again, and prints no count',
  },
  {
    name: 'optparse',
    difference: /^expectations 134, not 135$/,
    because: 'testthat counts an error as a failed expectation',
  },
  {
    name: 'futile.logger',
    difference: NO_TEST_RAN,
    because: 'no file has a name that testit looks for, and no test is no pass',
  },
  {
    name: 'desc',
    difference: NO_TEST_RAN,
    because: 'its whole runner is behind NOT_CRAN, and no test is no pass',
  },
  {
    name: 'filelock',
    difference: /^coverage (95\.95, not 97\.30|97\.30, not 95\.95)$/,
    because: 'two lines of C run by chance, under covr alone too',
  },
  { name: 'lambda.r', difference: /^files 26, not 29$/, because: 'three files have no assertion' },
];

/**
 * @param {string} name
 * @param {string} text A difference, as the table words it.
 */
export function explanationOf(name, text) {
  return KNOWN.find((known) => known.name === name && known.difference.test(text))?.because;
}
