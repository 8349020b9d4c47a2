import { expect, test } from 'vitest';
import { holds } from '../../../../src/input/plan/declared.js';
import type { FrameworkCall, Inspection, Script } from '../../../../src/input/plan/inspection.js';
import { makeBasePlan, makePlan } from '../../../../src/input/plan/make-plan.js';
import type { Choice, Plan } from '../../../../src/input/plan/plan.js';
import { slowPart } from '../../../../src/input/plan/make-plan.js';

const call = (dir: string, fields: Partial<FrameworkCall> = {}): FrameworkCall => ({
  framework: 'testthat',
  dir: `tests/${dir}`,
  live: true,
  needsNotCran: false,
  flags: [],
  conditions: [],
  ...fields,
});

const script = (name: string, calls: FrameworkCall[] = [], ignored = false): Script => ({
  file: `tests/${name}.R`,
  calls,
  ignored,
  checks: false,
});

const packageWith = (scripts: Script[], fields: Partial<Inspection> = {}) =>
  ({
    isPackage: true,
    installed: new Set(['testthat']),
    requires: [],
    templates: [],
    directories: [],
    unmatched: [],
    leftToFramework: [],
    scripts,
    ...fields,
  }) as Inspection;

const fates = ({ groups }: Plan) => groups.map(({ name, skipped }) => [name, skipped?.cause]);
const scriptsOf = ({ jobs }: Plan) => jobs.map((job) => job.script);

const FAST = script('fast', [call('fast')]);
const SLOW = script('slow', [call('slow', { needsNotCran: true })]);
const ON_PULL = { slowRemedy: 'Add the label.' };

test.each<[string, Script[], Choice, unknown[], string[]]>([
  ['a push runs slow groups', [FAST, SLOW], {}, [['fast'], ['slow']], ['fast', 'slow']],
  ['a pull request skips them', [FAST, SLOW], ON_PULL, [['fast'], ['slow', 'slow']], ['fast']],
  ["a package's only suite is not slow", [SLOW], ON_PULL, [['slow']], ['slow']],
  [
    'a script that is not built does not run',
    [FAST, script('local', [call('local')], true)],
    {},
    [['fast'], ['local', 'ignored']],
    ['fast'],
  ],
  [
    'plain scripts are dealt to shards',
    ['a', 'b', 'c'].map((name) => script(name)),
    { shard: { index: 1, total: 2 } },
    [['scripts']],
    ['a', 'c'],
  ],
])('%s', (_, scripts, choice, groups, running) => {
  const plan = makePlan(packageWith(scripts), choice);
  expect(fates(plan).map((fate) => fate.filter(Boolean))).toEqual(groups);
  expect(scriptsOf(plan)).toEqual(running.map((name) => `tests/${name}.R`));
});

test('the base skips a group that has become slow in the head', () => {
  const head = makePlan(packageWith([FAST, SLOW]), ON_PULL);
  const base = makeBasePlan(packageWith([FAST, script('slow', [call('slow')])]), ON_PULL, head);
  expect(scriptsOf(base)).toEqual(['tests/fast.R']);
});

test('the slow part is what a pull request leaves out', () => {
  const inspection = packageWith([FAST, SLOW]);
  const part = slowPart(makePlan(inspection, {}), makePlan(inspection, ON_PULL));
  expect([scriptsOf(part), part.only]).toEqual([['tests/slow.R'], ['tests/slow']]);
});

test.each<[Inspection, RegExp]>([
  [packageWith([]), /No tests were found/],
  [packageWith([FAST], { requires: ['absent'] }), /any::absent/],
  [packageWith([FAST], { installed: new Set() }), /any::testthat/],
])('what cannot run is refused with its remedy (%#)', (inspection, message) => {
  expect(() => makePlan(inspection, {})).toThrow(message);
});

test.each([
  [undefined, false],
  [' False ', false],
  ['0', false],
  ['yes', true],
])('a flag of %j is on: %s', (FLAG, isOn) => {
  expect(holds({ flag: 'FLAG' }, { FLAG })).toBe(isOn);
});
