// Annotations through the Checks API, for those that the runner has no room for.
import type { Problem } from '../../shared/model.js';
import { shorten } from '../../shared/text/words.js';
import { type Api, ask, isServerFault } from './api.js';

const PER_CALL = 50;
export const MOST_ANNOTATIONS = 1000;
// GitHub's limit is 64 KB, and a UTF-16 unit takes at most three bytes.
const LONGEST_MESSAGE = 20_000;

export interface Check {
  head: string;
  /** The job's. */
  name: string;
  /** Stands for the workflow, since another may have a job of the same name. */
  owner: string;
  title: string;
}

interface CheckRun {
  external_id?: string | null;
  output?: { annotations_count?: number };
}

const checkName = ({ name }: Check): string => shorten(`R test annotations: ${name}`, 200);

interface CheckOutput {
  title: string;
  summary: string;
}

function toAnnotation(problem: Problem): object {
  const line = problem.line ?? 1;
  return {
    path: problem.file,
    start_line: line,
    end_line: problem.endLine ?? line,
    annotation_level: problem.level === 'error' ? 'failure' : problem.level,
    title: problem.title,
    message: shorten(problem.message, LONGEST_MESSAGE),
  };
}

/** It starts empty, so that a repeated create repeats no annotation. Returns its path. */
async function createCheck(api: Api, check: Check, output: CheckOutput): Promise<string> {
  const body = {
    name: checkName(check),
    head_sha: check.head,
    external_id: check.owner,
    status: 'completed',
    conclusion: 'neutral',
    output,
  };
  const { id } = await api.retrying(() => api.request<{ id: number }>('POST', '/check-runs', body));
  return `/check-runs/${id}`;
}

/** Each problem must have a line. Returns how many may not have arrived. */
export async function sendAnnotations(
  api: Api,
  check: Check,
  problems: Problem[],
): Promise<number> {
  const output = {
    title: shorten(check.title, 250),
    summary:
      "Annotations that the test step could not show itself. The step's own check has the verdict.",
  };
  const checkPath = await createCheck(api, check, output);
  let stored = 0;
  let doubtful = 0;

  async function append(annotations: object[]): Promise<void> {
    try {
      await api.request('PATCH', checkPath, { output: { ...output, annotations } });
      stored += annotations.length;
    } catch (error) {
      if (!isServerFault(error)) throw error;
      // An update appends, so it is sent again only if it is known not to have been stored.
      const current = await ask<CheckRun>(api, checkPath);
      const count = current?.output?.annotations_count;
      if (count === stored) throw error;
      if (count === undefined) doubtful += annotations.length;
      else stored = count;
    }
  }

  for (let start = 0; start < problems.length; start += PER_CALL) {
    const annotations = problems.slice(start, start + PER_CALL).map(toAnnotation);
    await api.retrying(() => append(annotations));
  }
  return doubtful;
}

/** Where GitHub cannot say whose a check is, only a re-run can have left it. */
async function hasStaleCheck(api: Api, check: Check, isRerun: boolean): Promise<boolean> {
  const path = `/commits/${check.head}/check-runs`;
  const listed = await api
    .request<{ check_runs: CheckRun[] }>('GET', path, { check_name: checkName(check) })
    .catch(() => undefined);
  if (!listed) return isRerun;
  return listed.check_runs.some(({ external_id: owner, output }) => {
    const isOurs = owner ? owner === check.owner : isRerun;
    return isOurs && output?.annotations_count !== 0;
  });
}

/** Annotations cannot be taken back, but GitHub shows only the newest check of a name. */
export async function supersede(api: Api, check: Check, isRerun: boolean): Promise<void> {
  if (!(await hasStaleCheck(api, check, isRerun))) return;
  const summary = 'The annotations of an earlier attempt no longer apply.';
  await createCheck(api, check, { title: shorten(check.title, 250), summary });
}
