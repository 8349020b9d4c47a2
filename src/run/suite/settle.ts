// What the end of a job's processes adds to the results of its tests.
import { posix } from 'node:path';
import type { Job } from '../../input/plan/plan.js';
import { isEndedByQuit } from '../../shared/launch/r-platform.js';
import { type Problem, SCRIPTS_GROUP, type Test } from '../../shared/model.js';
import { listOf, oneLine, placeText, quote, shorten } from '../../shared/text/words.js';
import type { Collector } from './collector.js';
import type { Pass } from './pass.js';
import { type Ended, scriptFailure, type ScriptFailure } from './process/endings.js';
import type { EventOf } from './process/events.js';
import { fullMessage } from './process/messages.js';
import type { Watch } from './process/watch.js';
import { WHOLE_PACKAGE } from './results.js';
import { compareSavedOutput } from './saved-output.js';

const KEPT_FROM_GROUPS =
  'The script stopped because tests were skipped or filtered out, so later groups did not run.';
const UNSEEN_FAILURE =
  'The framework says that tests failed, but not which. Its log is in `report-dir`.';

type Processes = [Ended, ...Ended[]];

function outputDifferences({ source, r }: Pass, { job, output }: Watch): Promise<Problem[]> {
  return compareSavedOutput(source.root, job.script ?? '', output.file, r);
}

/** The script is a test itself, and passes by its exit status. */
async function settleScript(pass: Pass, ended: Ended, group: string): Promise<void> {
  const { results, places, progress } = pass;
  const { script = '', madeBy } = ended.watch.job;
  const name = posix.basename(script) || group;
  const test: Test = {
    group,
    name,
    kind: 'script',
    ...places.check({ file: madeBy ?? script }),
    status: 'passed',
    checks: 1,
    seconds: ended.watch.seconds,
    problems: [],
  };
  results.reachAsScript(group, madeBy ?? ended.watch.job.script);
  results.tests.push(test);
  if (ended.exit.code === 0) {
    test.problems = await outputDifferences(pass, ended.watch);
  } else {
    const { place, ...failure } = scriptFailure(pass, ended);
    test.status = 'failed';
    test.problems = [{ level: 'error', file: test.file, ...place, title: name, ...failure }];
    results.onFailure?.();
    results.cutShort.add(script);
    results.watch(test, ended.watch.scriptError?.watched);
  }
  progress.fileEnded(script, 1, Number(test.status === 'failed'));
}

/** A script that looked plain and called a framework was not expected to run any group. */
export function missedGroups({ role, groups }: Job, { reached }: Collector): string[] {
  return role === 'runner' ? groups.filter((name) => !reached.has(name)) : [];
}

function failScript(pass: Pass, { watch }: Ended, failure: ScriptFailure): void {
  const { place, message, backtrace } = failure;
  const { script } = watch.job;
  watch.recorder.failOutside(place, message, script && posix.basename(script), { backtrace });
  if (!pass.results.reached.has(watch.group)) pass.results.reachAsScript(watch.group, script);
}

function settleBadExit(pass: Pass, bad: Ended, testsFailed: boolean): void {
  const { watch, exit } = bad;
  // `quit(status = 1)` is how many scripts give their verdict.
  const isVerdict = testsFailed && !watch.scriptError && isEndedByQuit(exit, watch.quitStatus);
  const isRecorded = watch.inside !== undefined;
  if (!isVerdict && !isRecorded) failScript(pass, bad, scriptFailure(pass, bad));
  const hasMissedGroups = missedGroups(watch.job, pass.results).length > 0;
  if (!watch.calledFramework || hasMissedGroups) pass.results.cutShort.add(WHOLE_PACKAGE);
}

/** The script went on after these errors. That is enough only if it then got to all its groups. */
function settleConsequences(pass: Pass, ended: Ended): void {
  const { results, plan, source } = pass;
  const missed = missedGroups(ended.watch.job, results);
  const hasMissedLive = plan.groups.some(({ name, live }) => live && missed.includes(name));
  for (const event of ended.watch.consequences) {
    const place = pass.places.check(event.place);
    const message = fullMessage(event, pass);
    if (hasMissedLive) results.cutShort.add(WHOLE_PACKAGE);
    if (event.cause === 'withheld' && hasMissedLive) {
      failScript(pass, ended, { place, message: `${message}\n${KEPT_FROM_GROUPS}` });
    } else if (event.cause === 'failures') {
      const file = source.prefix + (place.file ?? ended.watch.job.script ?? '');
      const where = quote(placeText({ file, line: place.line }));
      const error = quote(shorten(oneLine(message), 200));
      results.notes.add(`After the failed tests, ${where} stopped with ${error}.`);
    }
  }
}

function noteHiddenFailure(pass: Pass, job: Job, processes: Processes): void {
  const { results, source, inspection } = pass;
  const wouldFail = processes.some(({ watch }) => watch.raised || watch.inside !== undefined);
  if (job.script === undefined || wouldFail) return;
  const judge = inspection.isPackage ? 'R CMD check' : 'a job that only runs the script';
  results.notes.add(
    `${quote(source.prefix + job.script)} hid a failure: ` +
      `the script exits with 0 although a check failed, so ${judge} would pass.`,
  );
}

async function settleRunner(pass: Pass, job: Job, processes: Processes): Promise<void> {
  const [first] = processes;
  const testsFailed = processes.some(({ watch }) => watch.failures > 0);
  const bad = processes.filter(({ exit }) => exit.code !== 0);
  const isUndisturbed = processes.length === 1 && first.watch.consequences.length === 0;
  const ranWhole = isUndisturbed && !pass.filter && !pass.shard;
  for (const ended of processes) settleConsequences(pass, ended);
  if (bad.length > 0) {
    for (const ended of bad) settleBadExit(pass, ended, testsFailed);
  } else if (testsFailed) {
    noteHiddenFailure(pass, job, processes);
  } else if (processes.some(({ watch }) => watch.raised)) {
    failScript(pass, first, { place: { file: job.script }, message: UNSEEN_FAILURE });
  } else if (ranWhole) {
    const { watch } = first;
    for (const problem of await outputDifferences(pass, watch)) {
      pass.results.problems.push({ ...problem, group: watch.group });
    }
  }
}

function unhookedNote({ framework, version, functions }: EventOf<'unhooked'>): string {
  const changed = listOf(functions.map((name) => quote(`${name}()`)));
  return (
    `Lines and counts are missing: we cannot follow the tests of ${framework} ${version}, in ` +
    `which ${changed} changed. The runner script's exit status decides whether they passed.`
  );
}

export async function settleJob(pass: Pass, job: Job, processes: Processes): Promise<void> {
  const [first] = processes;
  const { unhooked } = first.watch;
  if (processes.some(({ watch }) => watch.calledFramework)) {
    await settleRunner(pass, job, processes);
  } else if (unhooked && job.role === 'runner') {
    pass.results.notes.add(unhookedNote(unhooked));
    for (const group of job.groups) pass.results.reachAsScript(group, job.script);
    await settleScript(pass, first, job.groups[0] ?? SCRIPTS_GROUP);
  } else if (job.role === 'plain' || (job.role === 'template' && first.exit.code !== 0)) {
    await settleScript(pass, first, first.watch.group);
  } else if (job.role === 'runner') {
    await settleRunner(pass, job, processes);
  }
}
