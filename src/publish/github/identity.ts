// Tells this job from the workflow's other jobs, whatever name the comment shows for it.
import type { Config } from '../../input/config/config.js';
import type { Label } from '../../report/sections.js';
import { keyOf } from '../../shared/collections.js';
import { fingerprint } from '../../shared/text/fingerprint.js';
import type { Environment } from '../../shared/text/secrets.js';
import { ask } from './api.js';
import type { CommentApi } from './comments.js';

/** As in "linux / test". Only this names the caller of a reusable workflow. */
async function nameOfCheck(api: CommentApi, id: string): Promise<string | undefined> {
  const check = await ask<{ name?: string }>(api, `/check-runs/${id}`);
  return check?.name;
}

export async function identityOf(
  api: CommentApi,
  { wholeName, checkRunId }: Pick<Config, 'wholeName' | 'checkRunId'>,
  { GITHUB_ACTION: step, RUNNER_NAME: runner }: Environment,
): Promise<Pick<Label, 'id' | 'instance'>> {
  const check = checkRunId === undefined ? undefined : await nameOfCheck(api, checkRunId);
  return {
    id: fingerprint(keyOf(wholeName, check, step)),
    // GitHub Enterprise Server may not give the check's id.
    instance: checkRunId ?? fingerprint(runner ?? ''),
  };
}
