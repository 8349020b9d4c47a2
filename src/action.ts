import { tmpdir } from 'node:os';
import { getInput } from '@actions/core';
import { type Config, readConfig, readName } from './input/config/config.js';
import { produceRun } from './pipeline.js';
import { conclude, openReportDir } from './publish/files/report-dir.js';
import type { CacheService } from './publish/github/cache-service.js';
import { readEvent } from './publish/github/event.js';
import { publish } from './publish/github/publish.js';
import { Runner } from './publish/github/runner.js';
import { cacheServiceFor, publishingApi, triggerOf } from './publish/github/trigger.js';
import { judge } from './report/report.js';
import { emptyRun } from './shared/model.js';
import type { Outcome } from './shared/outcome.js';
import { cancellation, delayed } from './shared/system/signals.js';
import { maskOf, secretsIn } from './shared/text/secrets.js';
import { describeError } from './shared/user-error.js';

const cancelled = cancellation();
// The runner sends SIGTERM 7.5 seconds after SIGINT, which leaves time to publish what there is.
const stopPublishing = delayed(cancelled, 5000);
const mask = maskOf(secretsIn(process.env));
const runner = new Runner(mask);
let cache: CacheService | undefined;
process.exitCode = 1;

try {
  const event = readEvent();
  const temporary = process.env.RUNNER_TEMP ?? tmpdir();
  let reportDir: string | undefined;
  // Inputs that are refused leave the comment alone, since `comment` and `name` may be among them.
  let posting: Pick<Config, 'comment' | 'name' | 'wholeName' | 'token' | 'results'> = {
    results: [],
    comment: 'false',
    name: readName(''),
    wholeName: '',
    token: '',
  };
  let outcome: Outcome;
  try {
    const config = readConfig((name) => getInput(name, { trimWhitespace: false }), process.cwd());
    posting = config;
    reportDir = openReportDir(config.reportDir, temporary);
    cache = cacheServiceFor(config, runner);
    const trigger = await triggerOf(config, event, cache, cancelled);
    outcome = await produceRun(config, trigger, { reportDir, mask, progress: runner }, cancelled);
  } catch (error) {
    const run = { ...emptyRun(posting.name, { failOn: [] }), errors: [describeError(error)] };
    outcome = { run, root: process.cwd() };
  }
  runner.group(undefined);
  reportDir ??= openReportDir(undefined, temporary);
  const report = await conclude(outcome, reportDir, mask, event.repositoryUrl);
  process.exitCode = report.status === 'failed' ? 1 : 0;
  const api = publishingApi(posting.token, event, stopPublishing);
  const ofSteps = (outcome.parts ?? []).filter(({ isFromTerminal }) => !isFromTerminal);
  const earlier = event.workflowRun ? ofSteps.map(judge) : [];
  await publish(report, earlier, reportDir, { runner, event, config: posting, api });
} catch (error) {
  runner.annotate({ level: 'error', title: 'R tests', message: mask(describeError(error)) });
}
await cache?.close(cancelled);
