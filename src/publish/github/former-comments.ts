// Comments that a `workflow_run` posted under its run's name, which `run-name` changes.
import { commentMarker, readSections } from '../../report/comment.js';
import type { Api } from './api.js';
import type { Event } from './event.js';

export type CommentTest = (body: string) => Promise<boolean>;

/** Undefined where the run's name is the workflow's, and so its comments' marker is too. */
export function formerCommentTest(
  api: Api,
  { workflowRun, workflow }: Event,
): CommentTest | undefined {
  const { name = workflow, path } = workflowRun ?? {};
  if (name === workflow) return undefined;
  const paths = new Map<number, string | undefined>();

  async function pathOfRun(id: number): Promise<string | undefined> {
    if (!paths.has(id)) {
      const asking = api.request<{ path?: string }>('GET', `/actions/runs/${id}`);
      const run = await asking.catch(() => undefined);
      paths.set(id, run?.path);
    }
    return paths.get(id);
  }

  return async (body) => {
    if (body.startsWith(commentMarker(name))) return true;
    const [runId] = readSections(body)[0]?.order ?? [];
    return path !== undefined && runId !== undefined && (await pathOfRun(runId)) === path;
  };
}
