#!/usr/bin/env node
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Config, readConfig } from './input/config/config.js';
import { FLAG_NAMES, help, readFlags, version } from './input/config/flags.js';
import { withPaths } from './input/config/paths.js';
import type { Trigger } from './input/surroundings.js';
import { produceRun } from './pipeline.js';
import { conclude, openReportDir } from './publish/files/report-dir.js';
import { StatusLine } from './publish/status-line.js';
import { asTerminalSentence, terminalText, usesColour } from './report/terminal.js';
import { PAGE_NAME } from './shared/report-files.js';
import { openInBrowser } from './shared/system/open.js';
import { userCacheDirectory } from './shared/system/platform.js';
import { cancellation } from './shared/system/signals.js';
import { maskOf, secretsIn } from './shared/text/secrets.js';
import { describeError, messageOf } from './shared/user-error.js';

const SLOW_REMEDY = 'Leave out `--skip-slow-groups` to run this group.';

async function openPage(path: string): Promise<void> {
  try {
    await openInBrowser(path);
  } catch (error) {
    const remedy = 'Open it yourself, or name a browser in `BROWSER`.';
    process.stderr.write(`The page could not be opened: ${messageOf(error)}. ${remedy}\n`);
  }
}

async function runAndPrint(config: Config, opens: boolean): Promise<void> {
  const mask = maskOf(secretsIn(process.env));
  const reportDir = openReportDir(config.reportDir, tmpdir());
  const progress = new StatusLine(process.stderr);
  const dir = join(userCacheDirectory(process.env, homedir(), process.platform), 'r-test-action');
  const trigger: Trigger = { revisions: {}, isTerminal: true };
  // Only a base is worth keeping, so a plain run leaves nothing behind.
  if (config.base !== undefined) trigger.cache = { dir };
  if (config.skipSlowGroups === 'true') trigger.slowRemedy = SLOW_REMEDY;
  const output = { reportDir, mask, progress };
  const outcome = await produceRun(config, trigger, output, cancellation());
  outcome.run.isFromTerminal = true;
  progress.clear();

  const report = await conclude(outcome, reportDir, mask);
  const text = terminalText(report, {
    reportDir,
    root: outcome.root,
    cwd: process.cwd(),
    colour: usesColour(process.stdout, process.env),
    flags: FLAG_NAMES,
    isNotCran: process.env.NOT_CRAN === 'true',
    platform: process.platform,
  });
  process.stdout.write(text);
  process.exitCode = report.status === 'failed' ? 1 : 0;
  if (opens) await openPage(join(reportDir, PAGE_NAME));
}

// A pager or `head` may close the pipe early.
process.stdout.on('error', () => undefined);
process.stderr.on('error', () => undefined);

try {
  const { inputs, paths, wants, opens = false } = readFlags(process.argv.slice(2));
  const cwd = process.cwd();
  if (wants === 'help') process.stdout.write(help());
  else if (wants === 'version') process.stdout.write(`${version()}\n`);
  else await runAndPrint(withPaths(readConfig(inputs, cwd), paths, cwd), opens);
} catch (error) {
  process.stderr.write(`${asTerminalSentence(describeError(error), FLAG_NAMES)}\n`);
  process.exitCode = 1;
}
