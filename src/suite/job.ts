// Runs one job to its end: in several processes if allowed, and again after a crash for the files that are left.
import { mkdtempSync } from 'node:fs';
import { join, posix } from 'node:path';
import { type Place, SCRIPTS_GROUP, type Test } from '../model.js';
import type { Job } from '../plan/plan.js';
import { listOf, plural, quote } from '../text/words.js';
import { describeExit } from '../system/platform.js';
import { fullMessage } from './complaints.js';
import type { Finished } from '../system/process.js';
import { forR, type Settings } from '../build/r-job.js';
import { compareSavedOutput } from './saved-output.js';
import { type Pass, Watch } from './watch.js';

export interface Ended {
  watch: Watch;
  exit: Finished;
}

function interruption({ subject }: Pass, { watch, exit }: Ended): (what: string) => string {
  const limit = plural(subject.config.timeoutMinutes, 'minute');
  return (what) => {
    if (subject.signal.aborted) return `The run was cancelled while ${what} was running.`;
    if (watch.timedOut)
      return `The group ran out of time after ${limit}, while ${what} was running. Raise \`timeout\` if it needs longer.`;
    const output = watch.lastOutput.join('\n').trim();
    return `${describeExit(exit)} while ${what} was running.${output && `\nThe last output:\n${output}`}`;
  };
}

/** Why a script ended badly outside any framework, and where. */
function scriptFailure(pass: Pass, ended: Ended): { place: Place; message: string } {
  const { watch, exit } = ended;
  const error = exit.signal ? undefined : watch.scriptError;
  const seen = pass.places.check(error?.place);
  const place = seen.file === undefined ? watch.scriptPlace : seen;
  return {
    place,
    message: error
      ? fullMessage(error, pass.subject.prefix)
      : interruption(pass, ended)('this script'),
  };
}

async function recordScript(pass: Pass, ended: Ended, group: string): Promise<void> {
  const { script = '' } = ended.watch.job;
  const name = posix.basename(script) || group;
  const test: Test = {
    group,
    name,
    kind: 'script',
    ...pass.places.check({ file: script }),
    status: 'passed',
    checks: 1,
    problems: [],
  };
  pass.findings.reach(group, ended.watch.job.script, { found: 1, matched: 1 });
  pass.findings.tests.push(test);
  if (ended.exit.code !== 0) {
    const { place, message } = scriptFailure(pass, ended);
    Object.assign(test, {
      status: 'failed',
      problems: [{ level: 'error', ...place, title: name, message }],
    });
    pass.findings.cutShort.add(script);
  } else {
    test.problems.push(...(await compareSavedOutput(pass.subject, script, ended.watch.outputFile)));
  }
  pass.subject.progress.fileEnded(script, 1, Number(test.status === 'failed'));
}

async function runWorker(pass: Pass, job: Job, copy: string, settings: Settings): Promise<Ended[]> {
  const { subject, findings, clock } = pass;
  const attempts: Ended[] = [];
  const abandoned: string[] = [];
  for (;;) {
    const watch = new Watch(pass, job, copy);
    const ended = {
      watch,
      exit: await watch.run({
        ...settings,
        skip: [settings.skip ?? [], abandoned].flat() as string[],
      }),
    };
    attempts.push(ended);
    if (watch.inside !== undefined) {
      const inFile = watch.recorder.interrupt(interruption(pass, ended));
      if (!inFile)
        watch.recorder.failOutside(
          watch.scriptPlace,
          interruption(pass, ended)(`the set-up or teardown of ${watch.inside}`),
        );
      if (!inFile || watch.timedOut || subject.signal.aborted) {
        abandoned.push(watch.inside);
        findings.cutShort.add(watch.inside);
      }
    }
    const groupsLeft = job.groups.some(
      (name) => !findings.reached.has(name) && !clock.isOver(name),
    );
    const filesLeft = watch.inside !== undefined && !abandoned.includes(watch.inside);
    const gotFurther = watch.recorder.filesStarted > 0 || watch.inside !== undefined;
    const stoppedEarly = watch.inside !== undefined || ended.exit.code !== 0;
    if (subject.signal.aborted || !stoppedEarly || !gotFurther || !(filesLeft || groupsLeft))
      return attempts;
  }
}

async function settleRunner(pass: Pass, job: Job, attempts: [Ended, ...Ended[]]): Promise<void> {
  const { findings, subject } = pass;
  const failed = attempts.some(({ watch }) => watch.recorder.failures > 0);
  // A script may object that no test ran, when it is we who gave this process none.
  const givenNothing = ({ withheld, recorder, scriptError }: Watch): boolean =>
    withheld && recorder.filesStarted === 0 && scriptError !== undefined;
  const bad = attempts.find(({ exit, watch }) => exit.code !== 0 && !givenNothing(watch));
  if (bad && !failed) {
    const { place, message } = scriptFailure(pass, bad);
    bad.watch.recorder.failOutside(place, message, job.script && posix.basename(job.script));
    findings.reach(bad.watch.group, job.script, { found: 1, matched: 1 });
  }
  if (bad && (!bad.watch.calledFramework || job.groups.some((name) => !findings.reached.has(name))))
    findings.cutShort.add('');
  if (
    failed &&
    !bad &&
    job.script !== undefined &&
    !attempts.some(({ watch }) => watch.raised || watch.inside !== undefined)
  ) {
    findings.notes.add(
      `${quote(subject.prefix + job.script)} hid a failure: it exits with 0 although a check failed, so R CMD check would pass.`,
    );
  }
  const whole = attempts.length === 1 && !subject.config.filter && !subject.config.shard;
  if (!bad && !failed && whole && job.script !== undefined) {
    const [{ watch }] = attempts;
    const differences = await compareSavedOutput(subject, job.script, watch.outputFile);
    findings.problems.push(...differences.map((problem) => ({ ...problem, group: watch.group })));
  }
}

/** Runs `job` once in each of `copies`, at the same time. Returns how each process ended. */
export async function runJob(
  pass: Pass,
  job: Job,
  copies: string[],
  settings: Settings,
): Promise<Ended[]> {
  const shared = {
    ...settings,
    claims: forR(mkdtempSync(join(pass.subject.scratch, 'claims-'))),
    shared: copies.length > 1,
  };
  const attempts = (
    await Promise.all(copies.map((copy) => runWorker(pass, job, copy, shared)))
  ).flat() as [Ended, ...Ended[]];
  const [first] = attempts;
  const { unhooked } = first.watch;
  if (attempts.some(({ watch }) => watch.calledFramework)) {
    await settleRunner(pass, job, attempts);
  } else if (unhooked && job.role === 'runner') {
    pass.findings.notes.add(
      `Lines and counts are missing: this version of ${unhooked.framework} (${unhooked.version}) cannot be watched, ` +
        `as ${listOf(unhooked.functions.map((name) => quote(`${name}()`)))} changed. The runner script's exit status is the verdict.`,
    );
    for (const group of job.groups)
      pass.findings.reach(group, job.script, { found: 1, matched: 1 });
    await recordScript(pass, first, job.groups[0] ?? SCRIPTS_GROUP);
  } else if (job.role === 'plain') {
    await recordScript(pass, first, first.watch.group);
  } else if (job.role === 'runner') {
    await settleRunner(pass, job, attempts);
  }
  return attempts;
}
