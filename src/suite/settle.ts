// What the end of a job's processes adds to the results of its tests.
import { posix } from 'node:path';
import { type Problem, SCRIPTS_GROUP, type Test } from '../model.js';
import type { Job } from '../plan/plan.js';
import { listOf, quote } from '../text/words.js';
import { type Ended, scriptFailure } from './endings.js';
import type { EventOf } from './events.js';
import type { Pass } from './pass.js';
import { compareSavedOutput } from './saved-output.js';
import type { Watch } from './watch.js';

type Attempts = [Ended, ...Ended[]];

function outputDifferences({ source, r }: Pass, { job, output }: Watch): Promise<Problem[]> {
  return compareSavedOutput(source.root, job.script ?? '', output.file, r);
}

/** The script is a test itself, and passes by its exit status. */
async function settleScript(pass: Pass, ended: Ended, group: string): Promise<void> {
  const { findings, places, progress } = pass;
  const { script = '' } = ended.watch.job;
  const name = posix.basename(script) || group;
  const test: Test = {
    group,
    name,
    kind: 'script',
    ...places.check({ file: script }),
    status: 'passed',
    checks: 1,
    problems: [],
  };
  findings.reachAsScript(group, ended.watch.job.script);
  findings.tests.push(test);
  if (ended.exit.code === 0) {
    test.problems = await outputDifferences(pass, ended.watch);
  } else {
    const { place, message } = scriptFailure(pass, ended);
    test.status = 'failed';
    test.problems = [{ level: 'error', ...place, title: name, message }];
    findings.cutShort.add(script);
  }
  progress.fileEnded(script, 1, Number(test.status === 'failed'));
}

/** A script may object that no test ran, when it is we who gave this process none. */
function wasGivenNothing({ withheld, recorder, scriptError }: Watch): boolean {
  return withheld && recorder.filesStarted === 0 && scriptError !== undefined;
}

function settleBadExit(pass: Pass, job: Job, bad: Ended, testsFailed: boolean): void {
  const { findings } = pass;
  if (!testsFailed) {
    const { place, message } = scriptFailure(pass, bad);
    bad.watch.recorder.failOutside(place, message, job.script && posix.basename(job.script));
    findings.reachAsScript(bad.watch.group, job.script);
  }
  const missedGroups = job.groups.some((name) => !findings.reached.has(name));
  if (!bad.watch.calledFramework || missedGroups) findings.cutShort.add('');
}

function noteHiddenFailure({ findings, source }: Pass, job: Job, attempts: Attempts): void {
  const wouldFail = attempts.some(({ watch }) => watch.raised || watch.inside !== undefined);
  if (job.script === undefined || wouldFail) return;
  findings.notes.add(
    `${quote(source.prefix + job.script)} hid a failure: ` +
      'it exits with 0 although a check failed, so R CMD check would pass.',
  );
}

async function settleRunner(pass: Pass, job: Job, attempts: Attempts): Promise<void> {
  const testsFailed = attempts.some(({ watch }) => watch.recorder.failures > 0);
  const bad = attempts.find(({ exit, watch }) => exit.code !== 0 && !wasGivenNothing(watch));
  const ranWhole = attempts.length === 1 && !pass.filter && !pass.shard;
  if (bad) {
    settleBadExit(pass, job, bad, testsFailed);
  } else if (testsFailed) {
    noteHiddenFailure(pass, job, attempts);
  } else if (ranWhole) {
    const [{ watch }] = attempts;
    for (const problem of await outputDifferences(pass, watch)) {
      pass.findings.problems.push({ ...problem, group: watch.group });
    }
  }
}

function unhookedNote({ framework, version, functions }: EventOf<'unhooked'>): string {
  const changed = listOf(functions.map((name) => quote(`${name}()`)));
  return (
    `Lines and counts are missing: this version of ${framework} (${version}) cannot be watched, ` +
    `as ${changed} changed. The runner script's exit status is the verdict.`
  );
}

export async function settleJob(pass: Pass, job: Job, attempts: Attempts): Promise<void> {
  const [first] = attempts;
  const { unhooked } = first.watch;
  if (attempts.some(({ watch }) => watch.calledFramework)) {
    await settleRunner(pass, job, attempts);
  } else if (unhooked && job.role === 'runner') {
    pass.findings.notes.add(unhookedNote(unhooked));
    for (const group of job.groups) pass.findings.reachAsScript(group, job.script);
    await settleScript(pass, first, job.groups[0] ?? SCRIPTS_GROUP);
  } else if (job.role === 'plain') {
    await settleScript(pass, first, first.watch.group);
  } else if (job.role === 'runner') {
    await settleRunner(pass, job, attempts);
  }
}
