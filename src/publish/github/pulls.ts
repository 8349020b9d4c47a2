import { type Api, ask } from './api.js';
import type { Pull, WorkflowRun } from './event.js';

/** A re-run replays the old event, so its pull request may be out of date. */
export async function hasLabel(api: Api | undefined, pull: Pull, label: string): Promise<boolean> {
  const current = api && (await ask<Pull>(api, `/pulls/${pull.number}`));
  const labels = (current ?? pull).labels ?? [];
  return labels.some(({ name }) => name.toLowerCase() === label.toLowerCase());
}

/**
 * The pull request whose head is what the run tested. Only the event is trusted for this, never a
 * report.
 */
export async function pullOfRun(api: Api, run: WorkflowRun): Promise<number | undefined> {
  const source = run.head_repository?.full_name;
  if (!run.event.startsWith('pull_request') || source === undefined) return undefined;
  const [owner] = source.split('/');
  const pulls = await api.list<Pull>('/pulls', {
    state: 'open',
    head: `${owner}:${run.head_branch}`,
  });
  const tested = pulls.find(
    ({ head }) => head.sha === run.head_sha && head.repo?.full_name === source,
  );
  return tested?.number;
}
