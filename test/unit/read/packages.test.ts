// Reports of several packages in one repository.
import { expect, test } from 'vitest';
import { mergeResults, type Result } from '../../../src/read/merge.js';
import { parseReport } from '../../../src/read/saved-report.js';
import { withStepInputs } from '../../../src/read/step-inputs.js';
import { summaryOf } from '../../../src/report/markdown.js';
import { judge, outputsOf } from '../../../src/report/report.js';
import type { Run, Side } from '../../../src/shared/model.js';
import type { Gates } from '../../../src/shared/model/gates.js';
import { fromRepositoryRoot } from '../../../src/shared/repository-paths.js';
import { aRun, aSide, aTest, failing, listing } from '../../support/runs.js';

const FILE = 'tests/unit/a.R';
const GROUPS = [{ name: 'unit', dir: 'tests/unit', scripts: ['tests/all.R'], seconds: 1 }];

/** Each test calls the function of its name. */
function side(names: string[], marks?: string, functions = ['a', 'b']): Side {
  return aSide({
    groups: GROUPS,
    tests: names.map((name, index) => aTest(name, { line: index + 1 })),
    definitions: names.map((name, index) => ({
      group: 'unit',
      file: FILE,
      line: index + 1,
      name,
      body: name,
      calls: [[`${name}(1)`, [name]]],
    })),
    packageNames: functions.map((name) => [name, name]),
    coverage: marks === undefined ? undefined : [listing(marks)],
  });
}

function of(directory: string, head: Side, base?: Side, fields: Partial<Run> = {}): Run {
  const placed = (own: Side) => fromRepositoryRoot(directory && `${directory}/`, own);
  const sides = { head: placed(head), base: base && placed(base), changes: base && [] };
  return aRun({ directory, retries: 0, ...sides, ...fields });
}

const merged = (...runs: Run[]) =>
  mergeResults(runs.map((run, index) => ({ source: `dir${index}`, run })) as [Result]);
const outputs = (...runs: Run[]) => outputsOf(judge(merged(...runs)));
const failOn = (...words: Gates['failOn']) => ({ gates: { failOn: words } });
const asStored = (run: Run) => parseReport(Buffer.from(JSON.stringify(judge(run).run)), 'a');
const asOlder = (run: Run) => ({ ...run, directory: undefined });

const CORE = of('core', side(['a'], 'f+-'), side(['a', 'b'], 'f++'), failOn('lost-tests'));
const LOSS = { conclusion: 'failure', passed: '3', 'lost-tests': '1', 'lost-lines': '1' };

test.each([
  ['the same tests', of('app', side(['a', 'b'], 'f++'), side(['a', 'b'], 'f++'))],
  ['gained that test', of('app', side(['a', 'b'], 'f++'), side(['a'], 'f+-'))],
  ['no coverage', of('app', side(['a', 'b']), side(['a', 'b']))],
  ['no base', of('app', side(['a', 'b'], 'f++'))],
  ['the root', of('', side(['a', 'b']))],
])('a loss in one package shows beside another that has %s', (_, app) => {
  expect(outputs(CORE, app)).toMatchObject(LOSS);
  expect(outputs(app, CORE)).toMatchObject(LOSS);
  expect(outputs(asOlder(app), asOlder(CORE))).toMatchObject(LOSS);
  expect(outputs(asStored(merged(CORE, app)))).toEqual(outputs(CORE, app));
  expect(outputs(asStored(merged(CORE, app)), app, asOlder(CORE))).toMatchObject(LOSS);
});

test('a function that one package dropped does not excuse a test of its namesake', () => {
  const app = of('app', side(['a'], undefined, ['a']), side(['a', 'b']));
  for (const run of [merged(app, CORE), merged(CORE, app)]) {
    const fates = judge(run).parity.tests?.map(({ was, fate }) => `${was.file} ${fate}`);
    expect(fates?.sort()).toEqual([`app/${FILE} removed`, `core/${FILE} gone`]);
  }
});

test('groups and failed gates are named after their package', () => {
  const report = judge(merged(CORE, of('pkgs/b', side(['a']), undefined, { packageName: 'app' })));
  expect(outputsOf(report)['groups-run']).toBe('["core/unit","app/unit"]');
  expect(report.errors).toEqual([expect.stringMatching(/^`core`: `fail-on: lost-tests` allows/)]);
  expect(summaryOf(report)).toContain('Coverage was not measured for `app`');
});

test("a gate that one package could not check is named, and not met by the other's base", () => {
  const core = of('core', side(['a'], 'f+'), side(['a'], 'f+'));
  const app = (...words: Gates['failOn']) => of('app', side(['a']), undefined, failOn(...words));
  expect(judge(merged(core, app('lost-tests')))).toMatchObject({
    status: 'attention',
    alerts: [expect.stringMatching(/^`app`: `fail-on: lost-tests` was not checked/)],
  });
  expect(judge(merged(core, app('lost-coverage', 'unchecked'))).status).toBe('failed');
});

test("a package's threshold holds for that package, and the merging step's for the total", () => {
  const core = of('core', side(['a'], 'f+-'), undefined, {
    gates: { failOn: [], minCoverage: 60 },
  });
  const run = merged(core, of('app', side(['a'], 'f++')));
  const judged = (gates: Gates, whole = run) =>
    judge(withStepInputs(whole, { gates, acceptNotes: [] }));
  const least = (minCoverage?: number): Gates => ({ failOn: ['failures'], minCoverage });
  expect(judged(least()).errors).toEqual([expect.stringContaining('`core`: Coverage is 50.00%')]);
  expect(judged(least(70)).status).toBe('passed');
  expect(judged(least(80)).errors).toEqual([expect.stringMatching(/^Coverage is 75.00%/)]);
  expect(judged(least(40), merged(core, of('app', side(['a'])))).alerts).toEqual([
    expect.stringContaining('`min-coverage` was not checked for `app`'),
  ]);
  expect(judged({ failOn: ['lost-tests'] }).alerts).toHaveLength(1);
});

test('an old failure is forgiven only in the package whose base has it', () => {
  const test = failing('a', 'no');
  const red = {
    ...side(['a']),
    tests: [{ ...test, problems: [{ ...test.problems[0], sign: 'k' }] }],
  };
  const core = of('core', red, red, failOn('new-failures'));
  const app = (head: Side) => of('app', head, side(['a']), failOn('new-failures'));
  expect(outputs(core, of('app', side(['a'])))).toMatchObject({ conclusion: 'success' });
  expect(outputs(core, app(red))).toMatchObject({ conclusion: 'failure', 'new-failures': '1' });
});

test('the shards of two packages are two suites', () => {
  const shard = (directory: string, index: number, head = side(['a'])) =>
    of(directory, head, undefined, { shard: { index, total: 2, suite: directory } });
  const idle = shard('app', 2, aSide({ groups: [], tests: [] }));
  const all = [shard('core', 1), shard('app', 1), shard('core', 2), idle];
  expect(outputs(...all).passed).toBe('3');
  expect(outputs(...all.map(asOlder)).passed).toBe('3');
  expect(() => merged(...all.slice(0, 3))).toThrow('Shard 2/2 of `app` is missing');
});

test.each([
  ['core/tests/unit', 'app/tests/unit', '2'],
  ['core/inst/tinytest', 'core/tests/a/b', '1'],
  ['core/checks', 'app/checks', '2'],
  ['unit', 'integration', '1'],
])('older reports with groups in %s and %s count a common test %s times', (...cases) => {
  const inDir = (dir: string) =>
    aRun({ head: aSide({ groups: [{ ...GROUPS[0], scripts: [], dir }] }) });
  expect(outputs(inDir(cases[0]), inDir(cases[1])).passed).toBe(cases[2]);
});
