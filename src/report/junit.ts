import xmlbuilder from 'xmlbuilder';
import { groupBy } from '../collections.js';
import type { Problem, Test } from '../model.js';
import { oneLine, shorten } from '../text/words.js';
import { xmlText } from './escape.js';
import { placeText } from './places.js';
import { countTests, type Counts, isFailing, type Report } from './report.js';

const totals = ({ passed, failed, skipped }: Counts): object => ({
  tests: passed + failed + skipped,
  failures: failed,
  errors: 0,
  skipped,
});

const describe = (problem: Problem): string =>
  xmlText(
    problem.file === undefined ? problem.message : `${placeText(problem)}: ${problem.message}`,
  );

function addCase(
  suite: xmlbuilder.XMLElement,
  { name, group, file, line, status, checks, reason = '', problems }: Test,
): void {
  const element = suite.ele('testcase', {
    name: xmlText(name),
    classname: xmlText(file ?? group),
    assertions: checks,
  });
  const errors = problems.filter(({ level }) => level === 'error');
  if (file !== undefined) element.att({ file: xmlText(file), line: line ?? errors[0]?.line ?? 1 });
  if (status === 'failed')
    element
      .ele('failure', { message: xmlText(shorten(oneLine(errors[0]?.message ?? ''), 200)) })
      .txt(errors.map(describe).join('\n\n') || 'Failed.');
  if (status === 'skipped') element.ele('skipped', { message: xmlText(reason) });
  const others = problems.filter(({ level }) => level !== 'error');
  if (others.length > 0) element.ele('system-err').txt(others.map(describe).join('\n\n'));
}

export function junitOf({ run, errors }: Report): string {
  const root = xmlbuilder
    .create('testsuites', { encoding: 'UTF-8' })
    .att({ name: xmlText(run.name), ...totals(countTests({ ...run.head, groups: [] })) });
  for (const [name, tests] of groupBy(run.head.tests, ({ group }) => group)) {
    const seconds = run.head.groups.find((group) => group.name === name)?.seconds ?? 0;
    const suite = root.ele('testsuite', {
      name: xmlText(name),
      ...totals(countTests({ tests, groups: [] })),
      time: seconds.toFixed(3),
    });
    for (const test of tests) addCase(suite, test);
  }
  const others = [...errors.map(xmlText), ...run.head.problems.filter(isFailing).map(describe)];
  if (others.length > 0)
    root
      .ele('testsuite', { name: 'run', ...totals({ passed: 0, failed: 0, skipped: 0 }) })
      .ele('system-err')
      .txt(others.join('\n\n'));
  return root.end({ pretty: true });
}
