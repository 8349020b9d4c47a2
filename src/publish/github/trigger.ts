// What the event and the job mean for a run.
import type { Config } from '../../input/config/config.js';
import type { Trigger } from '../../input/surroundings.js';
import { quote } from '../../shared/text/words.js';
import { UserError } from '../../shared/user-error.js';
import { Api } from './api.js';
import { CacheService, hasCacheService } from './cache-service.js';
import { type Event, runsForkWithSecrets } from './event.js';
import { hasLabel } from './pulls.js';
import type { Runner } from './runner.js';

// A nightly run puts back an entry that GitHub has dropped, or whose packages have had a release.
const FILLS_CACHE = ['push', 'schedule', 'workflow_dispatch'];
const LABEL_BUDGET_MS = 15_000;
const PUBLISHING_BUDGET_MS = 100_000;

export function publishingApi(token: string, event: Event, stop: AbortSignal): Api | undefined {
  return token ? new Api(token, event, PUBLISHING_BUDGET_MS, stop) : undefined;
}

async function slowRemedy(
  { skipSlowGroups, runSlowLabel, token, results }: Config,
  event: Event,
  signal: AbortSignal,
): Promise<string | undefined> {
  if (skipSlowGroups === 'false' || results.length > 0) return undefined;
  if (!event.pull) {
    return skipSlowGroups === 'true'
      ? 'Set `skip-slow-groups: false` to run this group.'
      : undefined;
  }
  const api = token ? new Api(token, event, LABEL_BUDGET_MS, signal) : undefined;
  if (await hasLabel(api, event.pull, runSlowLabel)) return undefined;
  return `To run this group, add the label ${quote(runSlowLabel)} and re-run the job.`;
}

function refuseForkWithSecrets(event: Event): void {
  if (!runsForkWithSecrets(event)) return;
  throw new UserError(
    `A fork's tests are not run under ${quote(event.name)}, where they could read this ` +
      "repository's secrets. Run them on `pull_request`, and publish their `report-dir` " +
      'from a `workflow_run` through `results`.',
  );
}

/** Undefined if this run has no use for GitHub's cache, or the runner offers none. */
export function cacheServiceFor(config: Config, runner: Runner): CacheService | undefined {
  const isWanted = config.cache && config.cacheDir === undefined && config.results.length === 0;
  if (!isWanted) return undefined;
  if (!hasCacheService(process.env)) {
    runner.say(
      "GitHub's cache is off, because the runner gave this step no `ACTIONS_RUNTIME_TOKEN` or no " +
        'cache address. Set `cache-dir` to keep the base between runs, or `cache: false`.',
    );
    return undefined;
  }
  return new CacheService(process.env, (text) => {
    runner.say(text);
  });
}

function seedsCache({ cacheDir, coverage }: Config, event: Event, hasService: boolean): boolean {
  if (!event.onDefaultBranch || coverage === 'false') return false;
  return cacheDir !== undefined || (hasService && FILLS_CACHE.includes(event.name));
}

export async function triggerOf(
  config: Config,
  event: Event,
  service: CacheService | undefined,

  cancelled: AbortSignal,
): Promise<Trigger> {
  if (config.results.length === 0) refuseForkWithSecrets(event);
  return {
    eventName: event.name,
    revisions: event.revisions,
    slowRemedy: await slowRemedy(config, event, cancelled),
    cache: service && { dir: service.dir, remote: service },
    seedsCache: seedsCache(config, event, service !== undefined),
    auth: { serverUrl: event.serverUrl, token: config.token },
    publishesFor: event.workflowRun?.head_sha,
  };
}
