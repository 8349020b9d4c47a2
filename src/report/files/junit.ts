import xmlbuilder from 'xmlbuilder';
import { groupBy, keyOf } from '../../shared/collections.js';
import type { Problem, Test } from '../../shared/model.js';
import { oneLine, placeText, shorten } from '../../shared/text/words.js';
import { contextLines } from '../document.js';
import { xmlText } from '../escape.js';
import { type Counts, countTests, isFailing, type Report } from '../report.js';

const totals = ({ passed, failed, skipped }: Counts): object => ({
  tests: passed + failed + skipped,
  failures: failed,
  errors: 0,
  skipped,
});

function describe(problem: Problem): string {
  const place = problem.file === undefined ? '' : `${placeText(problem)}: `;
  return xmlText([place + problem.message, ...contextLines(problem)].join('\n'));
}

const describeAll = (problems: Problem[]): string => problems.map(describe).join('\n\n');

function addFailure(testCase: xmlbuilder.XMLElement, tag: string, errors: Problem[]): void {
  const summary = shorten(oneLine(errors[0]?.message ?? ''), 200);
  const failure = testCase.ele(tag, { message: xmlText(summary) });
  failure.txt(describeAll(errors) || 'Failed.');
}

function addCase(suite: xmlbuilder.XMLElement, test: Test): void {
  const { name, group, file, line, status, checks, reason = '', problems } = test;
  const errors = problems.filter(({ level }) => level === 'error');
  const flaky = problems.filter(({ isFlaky }) => isFlaky);
  const others = problems.filter(({ level, isFlaky }) => level !== 'error' && !isFlaky);
  const testCase = suite.ele('testcase', {
    name: xmlText(name),
    classname: xmlText(file ?? group),
    assertions: checks,
  });
  const knownLine = line ?? errors[0]?.line;
  if (file !== undefined) testCase.att({ file: xmlText(file) });
  if (file !== undefined && knownLine !== undefined) testCase.att({ line: knownLine });
  if (test.seconds !== undefined) testCase.att({ time: test.seconds.toFixed(3) });
  if (status === 'failed') addFailure(testCase, 'failure', errors);
  if (flaky.length > 0) addFailure(testCase, 'flakyFailure', flaky);
  if (status === 'skipped') testCase.ele('skipped', { message: xmlText(reason) });
  if (others.length > 0) testCase.ele('system-err').txt(describeAll(others));
}

/** GitLab shows only the first test of a name, which could hide a failure. */
function withUniqueNames(tests: Test[]): Test[] {
  const seen = new Map<string, number>();
  return tests.map((test) => {
    const key = keyOf(test.file, test.name);
    const times = (seen.get(key) ?? 0) + 1;
    seen.set(key, times);
    return times === 1 ? test : { ...test, name: `${test.name} (${times})` };
  });
}

export function junitOf({ run, errors }: Report): string {
  const { tests, groups, problems } = run.head;
  const root = xmlbuilder.create('testsuites', { encoding: 'UTF-8' });
  root.att({ name: xmlText(run.name), ...totals(countTests(tests)) });

  for (const [name, members] of groupBy(tests, ({ group }) => group)) {
    const seconds = groups.find((group) => group.name === name)?.seconds ?? 0;
    const suite = root.ele('testsuite', {
      name: xmlText(name),
      ...totals(countTests(members)),
      time: seconds.toFixed(3),
    });
    for (const test of withUniqueNames(members)) addCase(suite, test);
  }

  const outsideTests = [...errors.map(xmlText), ...problems.filter(isFailing).map(describe)];
  if (outsideTests.length > 0) {
    const suite = root.ele('testsuite', { name: 'run', ...totals(countTests([])) });
    suite.ele('system-err').txt(outsideTests.join('\n\n'));
  }
  return root.end({ pretty: true });
}
