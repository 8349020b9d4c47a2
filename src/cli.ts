#!/usr/bin/env node
import { tmpdir } from 'node:os';
import { type Config, readConfig } from './config/config.js';
import { help, readFlags, version } from './config/flags.js';
import { produceRun } from './pipeline/pipeline.js';
import { conclude, newReportDir } from './pipeline/report-dir.js';
import type { Occasion } from './pipeline/surroundings.js';
import { cancellation } from './system/signals.js';
import { StatusLine } from './terminal/status-line.js';
import { terminalText, usesColour } from './terminal/text.js';
import { maskOf, secretsIn } from './text/secrets.js';
import { describeError } from './user-error.js';

const SLOW_REMEDY = 'Leave out `--skip-slow-groups` to run it.';

async function runAndPrint(config: Config): Promise<void> {
  const mask = maskOf(secretsIn(process.env));
  const reportDir = newReportDir(tmpdir());
  const progress = new StatusLine(process.stderr);
  const occasion: Occasion = { revisions: {} };
  if (config.skipSlowGroups === 'true') occasion.slowRemedy = SLOW_REMEDY;
  const outlet = { reportDir, mask, progress };
  const { run, root } = await produceRun(config, occasion, outlet, cancellation());
  progress.clear();

  const report = conclude({ ...run, isFromTerminal: true }, reportDir, mask);
  const colour = usesColour(process.stdout, process.env);
  process.stdout.write(terminalText(report, { reportDir, root, cwd: process.cwd(), colour }));
  process.exitCode = report.status === 'failed' ? 1 : 0;
}

// A pager or `head` may close the pipe early.
process.stdout.on('error', () => undefined);

try {
  const { inputs, wants } = readFlags(process.argv.slice(2));
  if (wants === 'help') process.stdout.write(help());
  else if (wants === 'version') process.stdout.write(`${version()}\n`);
  else await runAndPrint(readConfig(inputs, process.cwd()));
} catch (error) {
  process.stderr.write(`${describeError(error)}\n`);
  process.exitCode = 1;
}
