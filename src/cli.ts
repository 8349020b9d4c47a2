#!/usr/bin/env node
import { tmpdir } from 'node:os';
import { readConfig } from './config/config.js';
import { help, readFlags, version } from './config/flags.js';
import {
  cancellation,
  conclude,
  describeError,
  newDirectory,
  produceRun,
} from './pipeline/pipeline.js';
import { StatusLine } from './terminal/status-line.js';
import { terminalText, usesColour } from './terminal/text.js';
import { maskOf, secretsIn } from './text/secrets.js';

// A pager or `head` may close the pipe early.
process.stdout.on('error', () => undefined);

try {
  const { inputs, wants } = readFlags(process.argv.slice(2));
  if (wants) {
    process.stdout.write(wants === 'help' ? help() : `${version()}\n`);
  } else {
    const { env } = process;
    const cwd = process.cwd();
    const config = readConfig(inputs, cwd);
    const mask = maskOf(secretsIn(env));
    const reportDir = newDirectory(tmpdir(), 'r-test-report-');
    const progress = new StatusLine(process.stderr);
    const slowRemedy =
      config.skipSlowGroups === 'true' ? 'Leave out `--skip-slow-groups` to run it.' : undefined;
    const { run, root } = await produceRun(config, {
      env,
      cwd,
      reportDir,
      mask,
      progress,
      slowRemedy,
      revisions: {},
      becomesBase: false,
      signal: cancellation(),
    });
    progress.clear();
    const report = conclude(run, reportDir, mask);
    process.stdout.write(
      terminalText(report, { reportDir, root, cwd, colour: usesColour(process.stdout, env) }),
    );
    process.exitCode = report.status === 'failed' ? 1 : 0;
  }
} catch (error) {
  process.stderr.write(`${describeError(error)}\n`);
  process.exitCode = 1;
}
