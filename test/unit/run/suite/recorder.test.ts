// From the probe's events to tests.
import { expect, test } from 'vitest';
import { Collector } from '../../../../src/run/suite/collector.js';
import type { ProbeEvent } from '../../../../src/run/suite/process/events.js';
import { Recorder } from '../../../../src/run/suite/process/recorder.js';
import { Places } from '../../../../src/shared/messages/place-checker.js';
import { directory } from '../../../support/files.js';

const FILE = 'tests/unit/test-a.R';
const starts = (name: string): ProbeEvent => ({ event: 'test', name, line: 1, kind: 'named' });
const ends = (checks: number): ProbeEvent => ({ event: 'test-end', checks, left: false });
const fails = (stops = false): ProbeEvent => ({
  event: 'problem',
  level: 'error',
  message: 'wrong',
  place: { file: FILE, line: 2 },
  stops,
});

function recorded(events: ProbeEvent[]) {
  const results = new Collector();
  const recorder = new Recorder(
    results,
    new Places(directory({ [FILE]: '1\n2\n3\n' })),
    { fileStarted() {}, fileEnded() {} },
    {
      source: { prefix: '' },
      inspection: { requires: [], suggests: [] },
      scratch: '/scratch',
      mask: (text) => text,
    },
    { group: 'unit', scriptPlace: {} },
  );
  recorder.record({ event: 'file', file: FILE, name: 'test-a.R' });
  for (const event of events) recorder.record(event);
  const tests = () => results.tests.map(({ name, status }) => `${name} ${status}`);
  return { results, recorder, tests };
}

test.each<[string, ProbeEvent[], string[], string[]]>([
  ['a failed check fails its test', [starts('a'), fails(), ends(1)], ['a failed'], []],
  ['a heading is no test', [starts('all'), starts('a'), ends(1), ends(0)], ['a passed'], []],
  [
    'a skip does not undo a failure',
    [starts('a'), fails(), { event: 'skip', reason: 'later' }, ends(1)],
    ['a failed'],
    [],
  ],
  [
    'an error outside a test ends the file',
    [fails(true)],
    ['Code outside any test failed'],
    [FILE],
  ],
  [
    'a temporary path leaves the name',
    [starts('in /scratch/RtmpAb12Cd/x'), ends(1)],
    ['in <tmp>/x passed'],
    [],
  ],
])('%s', (_, events, tests, cutShort) => {
  const run = recorded(events);
  expect([run.tests(), [...run.results.cutShort]]).toEqual([tests, cutShort]);
});

test('a crash fails the test that was running', () => {
  const { recorder, results, tests } = recorded([starts('a'), ends(1), starts('b')]);
  recorder.interrupt((what) => `R crashed in ${what}.`);
  expect([tests(), [...results.cutShort]]).toEqual([['a passed', 'b failed'], [FILE]]);
});
