// The pipeline as a workflow step.
import { tmpdir } from 'node:os';
import type { Config } from '../config/config.js';
import { Api } from '../github/api.js';
import { type Event, runsForkWithSecrets } from '../github/event.js';
import { hasLabel } from '../github/pulls.js';
import type { Run } from '../model.js';
import { quote } from '../text/words.js';
import { UserError } from '../user-error.js';
import { newDirectory, produceRun } from './pipeline.js';
import type { Setting } from './setting.js';

const LABEL_BUDGET_MS = 15_000;
const PUBLISHING_BUDGET_MS = 100_000;
// The runner sends SIGTERM 7.5 seconds after SIGINT.
const GRACE_MS = 5000;

export const newReportDir = (): string =>
  newDirectory(process.env.RUNNER_TEMP ?? tmpdir(), 'r-test-report-');

/** Fires a little after the job is cancelled, which leaves time to publish what there is. */
export function afterGrace(cancelled: AbortSignal): AbortSignal {
  const controller = new AbortController();
  cancelled.addEventListener('abort', () =>
    setTimeout(() => {
      controller.abort();
    }, GRACE_MS).unref(),
  );
  return controller.signal;
}

export const publishingApi = (token: string, event: Event, stop: AbortSignal): Api | undefined =>
  token ? new Api(token, event, PUBLISHING_BUDGET_MS, stop) : undefined;

async function slowRemedy(
  { skipSlowGroups, runSlowLabel, token, results }: Config,
  event: Event,
  signal: AbortSignal,
): Promise<string | undefined> {
  if (skipSlowGroups === 'false' || results.length > 0) return undefined;
  if (!event.pull)
    return skipSlowGroups === 'true' ? 'Set `skip-slow-groups: false` to run it.' : undefined;
  const labelled = await hasLabel(
    token ? new Api(token, event, LABEL_BUDGET_MS, signal) : undefined,
    event.pull,
    runSlowLabel,
  );
  return labelled
    ? undefined
    : `Add the label ${quote(runSlowLabel)} and re-run the job to run it.`;
}

export async function runOnGitHub(
  config: Config,
  event: Event,
  base: Pick<Setting, 'reportDir' | 'mask' | 'progress' | 'signal'>,
): Promise<Run> {
  if (config.results.length === 0 && runsForkWithSecrets(event)) {
    throw new UserError(
      `A fork's tests are not run under ${quote(event.name)}, where they could read this repository's secrets. ` +
        'Run them on `pull_request`, and publish their `report-dir` from a `workflow_run` through `results`.',
    );
  }
  const { run } = await produceRun(config, {
    ...base,
    env: process.env,
    cwd: process.cwd(),
    revisions: event.revisions,
    slowRemedy: await slowRemedy(config, event, base.signal),
    becomesBase: event.onDefaultBranch,
    auth: { serverUrl: event.serverUrl, token: config.token },
    publishesFor: event.trigger?.head_sha,
  });
  return run;
}
