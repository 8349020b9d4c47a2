// From checked inputs to a report. Both the action and the terminal come through here.
import { mkdtempSync, realpathSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setMaxListeners } from 'node:events';
import type { Config } from '../config/config.js';
import { emptyRun, type Run } from '../model.js';
import { coberturaOf } from '../report/cobertura.js';
import { junitOf } from '../report/junit.js';
import { summaryOf } from '../report/markdown.js';
import { judge, outputsOf, type Report } from '../report/report.js';
import { type Mask, maskFields } from '../text/secrets.js';
import { messageOf, UserError } from '../user-error.js';
import { readResults } from './existing.js';
import type { Draft, Setting } from './setting.js';
import { runTests } from './test-run.js';

export const newDirectory = (parent: string, prefix: string): string =>
  realpathSync.native(mkdtempSync(join(parent, prefix)));

export function describeError(error: unknown): string {
  return error instanceof UserError
    ? error.message
    : `r-test-action stopped unexpectedly: ${messageOf(error)}. If the cause is not plain from that, please report it.`;
}

export async function produceRun(config: Config, setting: Setting): Promise<Draft> {
  const draft = { run: emptyRun(config.name, config.gates), root: setting.cwd };
  const { run } = draft;
  // The system's temporary directory has a short path without spaces, which R and make both need.
  const scratch = newDirectory(tmpdir(), 'rta-');
  const ending = new AbortController();
  const signal = AbortSignal.any([setting.signal, ending.signal]);
  setMaxListeners(0, signal);
  try {
    await (config.results.length > 0 ? readResults : runTests)(
      config,
      { ...setting, signal },
      scratch,
      draft,
    );
  } catch (error) {
    if (!signal.aborted) run.errors.push(describeError(error));
  }
  if (signal.aborted) run.errors.push('The run was cancelled. These are the results so far.');
  ending.abort();
  await rm(scratch, { recursive: true, force: true, maxRetries: 3 }).catch(() => undefined);
  return draft;
}

/** Judges a run and saves it in the report directory. */
export function conclude(run: Run, reportDir: string, mask: Mask, repositoryUrl?: string): Report {
  const report = judge(maskFields(run, mask));
  const save = (name: string, text: string): void => {
    writeFileSync(join(reportDir, name), text);
  };
  save('report.json', JSON.stringify({ ...report.run, outputs: outputsOf(report) }));
  save('junit.xml', junitOf(report));
  save('summary.md', summaryOf(report, repositoryUrl));
  if (run.head.coverage) save('cobertura.xml', coberturaOf(run.head.coverage, Date.now()));
  return report;
}

/** A signal that fires when the job is cancelled or the user presses Ctrl-C. */
export function cancellation(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(name, () => {
      controller.abort();
    });
  }
  return controller.signal;
}
