// What each framework counts in its log, and our count of the same thing.

/** @typedef {import('../../src/shared/model.js').Test} Test */

/**
 * @typedef {object} Unit
 * @property {string} name
 * @property {(log: string) => number[]} theirs A count for each run of the framework in a log.
 * @property {(tests: Test[]) => number} ours
 */

/** @param {number[]} numbers */
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

/**
 * For each match, the sum of the numbers that it captured.
 * @param {string} log
 * @param {RegExp} pattern
 */
function captured(log, pattern) {
  const matches = [...log.matchAll(pattern)];
  return matches.map((match) => sum(match.slice(1).filter(Boolean).map(Number)));
}

/**
 * A runner that assigns the results prints no total, only a line for each file.
 * @param {string} log
 */
function tinytestResults(log) {
  const totals = captured(log, /All ok, (\d+) results|out of (\d+) tests failed/g);
  return totals.length > 0 ? totals : captured(log, /^\S+ +(\d+) tests [^\r\n]*\n/gm);
}

/** @param {Test} test */
const isSkipped = ({ status }) => status === 'skipped';

/**
 * A test file's checks outside any test are named after their file too.
 * @param {Test} test
 */
const isPlainScript = ({ kind, file = '' }) => kind === 'script' && /^tests\/[^/]+$/.test(file);

/** @param {Test[]} tests */
const countTests = (tests) => tests.filter(({ kind }) => kind !== 'outside').length;

/** @type {Record<string, Unit[]>} */
const UNITS = {
  // testthat repeats its totals after a list of skips or failures, so only the last are read.
  testthat: [
    {
      name: 'expectations',
      theirs: (log) => captured(log, /\[ FAIL (\d+) .* PASS (\d+) \]/g).slice(-1),
      ours: (tests) => sum(tests.map((test) => test.frameworkChecks ?? test.checks)),
    },
    {
      name: 'skips',
      theirs: (log) => captured(log, /\[ FAIL .* SKIP (\d+) .* \]/g).slice(-1),
      ours: (tests) => tests.filter(isSkipped).length,
    },
  ],
  tinytest: [
    {
      name: 'results',
      theirs: tinytestResults,
      ours: (tests) => tests.filter((test) => !isSkipped(test)).length,
    },
  ],
  // A runner may print RUnit's protocol several times, or never, but each function is announced.
  RUnit: [
    {
      name: 'functions',
      theirs: (log) => [...log.matchAll(/^Executing test function /gm)].map(() => 1),
      ours: countTests,
    },
  ],
  unitizer: [
    {
      name: 'expressions',
      theirs: (log) => captured(log, /\d+\/(\d+) tests? passed/g),
      ours: countTests,
    },
  ],
  testit: [
    {
      name: 'files',
      theirs: (log) => [...log.matchAll(/^Testing .*\.\.\. /gm)].map(() => 1),
      ours: (tests) => new Set(tests.map(({ file, via }) => via ?? file)).size,
    },
  ],
};

/**
 * @param {string} framework
 * @param {string[]} logs From R CMD check, one for each script.
 * @param {Test[]} tests
 * @returns {{ what: string, theirs: number, ours: number }[]}
 */
export function counts(framework, logs, tests) {
  const units = UNITS[framework] ?? [];
  const ofFramework = tests.filter((test) => !isPlainScript(test));
  const counted = units.map(({ name, theirs, ours }) => ({
    what: name,
    theirs: sum(logs.flatMap(theirs)),
    ours: ours(ofFramework),
  }));

  const plainLogs = logs.filter((log) => units.every(({ theirs }) => theirs(log).length === 0));
  const scripts = tests.filter(isPlainScript);
  return [...counted, { what: 'scripts', theirs: plainLogs.length, ours: scripts.length }];
}
