import { getInput } from '@actions/core';
import { type Config, readConfig, readName } from './config/config.js';
import { readEvent } from './github/event.js';
import { publish } from './github/publish.js';
import { Runner } from './github/runner.js';
import { emptyRun, type Run } from './model.js';
import { afterGrace, newReportDir, publishingApi, runOnGitHub } from './pipeline/on-github.js';
import { cancellation, conclude, describeError } from './pipeline/pipeline.js';
import { maskOf, secretsIn } from './text/secrets.js';

const signal = cancellation();
const stopPublishing = afterGrace(signal);
const mask = maskOf(secretsIn(process.env));
const runner = new Runner(mask);
process.exitCode = 1;

try {
  const event = readEvent();
  const reportDir = newReportDir();
  // Inputs that are refused leave the comment alone, since `comment` and `name` may be among them.
  let config: Pick<Config, 'comment' | 'name' | 'token'> = {
    comment: 'false',
    name: readName(''),
    token: '',
  };
  let run: Run;
  try {
    const checked = (config = readConfig(
      (name) => getInput(name, { trimWhitespace: false }),
      process.cwd(),
    ));
    run = await runOnGitHub(checked, event, { reportDir, mask, progress: runner, signal });
  } catch (error) {
    run = { ...emptyRun(config.name, { failOn: [] }), errors: [describeError(error)] };
  }
  runner.group(undefined);
  const report = conclude(run, reportDir, mask, event.repositoryUrl);
  process.exitCode = report.status === 'failed' ? 1 : 0;
  await publish(report, reportDir, {
    runner,
    event,
    config,
    api: publishingApi(config.token, event, stopPublishing),
  });
} catch (error) {
  runner.annotate({ level: 'error', title: 'R tests', message: mask(describeError(error)) });
}
