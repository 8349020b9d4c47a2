// A check that ran no tests is green, which is easy to take for tests that passed.
import { posix } from 'node:path';
import { runInNewContext } from 'node:vm';
import type { Group, Problem } from '../../shared/model.js';
import { quote } from '../../shared/text/words.js';
import type { Sources } from '../source-finder.js';

const TITLE = 'R CMD check ran no tests';
const TEST_FILE = '{test,runit}*.{R,r}';
/** What a script calls to run the tests in a directory of that name. */
const RUNNERS = new Map([
  ['testthat', /testthat|test_check/],
  ['testit', /testit|test_pkg/],
  ['tinytest', /tinytest/],
]);
const PATTERN_MILLISECONDS = 1000;

/** R reads the patterns as Perl's, which is close enough to name a likely cause. */
function matches(pattern: string, script: string): boolean {
  try {
    const expression = new RegExp(pattern, 'i');
    return pattern !== '' && (expression.test(posix.dirname(script)) || expression.test(script));
  } catch {
    return false;
  }
}

/** The patterns may be a fork's, and only a script can be stopped in the middle of one. */
function indexOfMatch(patterns: string[], script: string): number {
  const search = (): number => patterns.findIndex((pattern) => matches(pattern, script));
  try {
    return runInNewContext('search()', { search }, { timeout: PATTERN_MILLISECONDS }) as number;
  } catch {
    return -1;
  }
}

function scriptNotRun(script: string, sources: Sources): Problem {
  const patterns = sources.lines('.Rbuildignore');
  const index = indexOfMatch(patterns, script);
  const pattern = patterns[index];
  const fact = `The checkout has ${quote(script)}, but the check ran no test.`;
  if (pattern === undefined) {
    const message = `${fact} Look for \`--no-tests\`, and in \`.Rbuildignore\`.`;
    return { level: 'warning', title: TITLE, message };
  }
  const message = `${fact} The line ${quote(pattern)} of \`.Rbuildignore\` leaves it out.`;
  return { level: 'warning', file: '.Rbuildignore', line: index + 1, title: TITLE, message };
}

function runnerMissing(file: string, { testDir }: Sources): Problem {
  const dir = posix.dirname(file);
  const message =
    `The checkout has tests in ${quote(dir)}, but the check ran none of them. ` +
    `R runs only the scripts that are directly in ${quote(testDir)}, ` +
    'so add a script there that runs these tests.';
  return { level: 'warning', file, title: TITLE, message };
}

/** `ran` are the groups that the check's output shows. */
export function untestedWarnings(ran: Group[], sources: Sources): Problem[] {
  const scripts = sources.files('*.{R,r}', sources.testDir);
  const [script] = scripts;
  const files = [
    ...sources.files(`{tinytest,unitTests,tests}/${TEST_FILE}`, 'inst'),
    ...sources.files(`*/${TEST_FILE}`, sources.testDir),
  ];
  if (ran.length === 0) {
    return script === undefined
      ? files.slice(0, 1).map((file) => runnerMissing(file, sources))
      : [scriptNotRun(script, sources)];
  }
  if (ran.some(({ framework }) => framework !== undefined)) return [];

  // Another script, such as spelling.R, may be all that ran.
  const code = scripts.flatMap((each) => sources.lines(each)).join('\n');
  const lacksRunner = (file: string): boolean =>
    RUNNERS.get(posix.basename(posix.dirname(file)))?.test(code) === false;
  return files
    .filter(lacksRunner)
    .slice(0, 1)
    .map((file) => runnerMissing(file, sources));
}
