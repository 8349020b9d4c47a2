// What the runner says about this run.
import { context } from '@actions/github';
import type { Revisions } from '../../shared/git/commits.js';

interface Branch {
  sha: string;
  repo?: { full_name: string } | null;
}

export interface Pull {
  number: number;
  head: Branch;
  base: Branch;
  labels?: { name: string }[];
}

export interface WorkflowRun {
  id?: number;
  /** `run-name` changes it. */
  name?: string;
  path?: string;
  event: string;
  run_number?: number;
  run_attempt?: number;
  head_sha: string;
  head_branch: string | null;
  head_repository: { full_name: string } | null;
  pull_requests?: Pull[];
}

export interface Event {
  name: string;
  owner: string;
  repo: string;
  serverUrl: string;
  repositoryUrl: string;
  runUrl: string;
  pull?: Pull;
  /** The run whose results a `workflow_run` event publishes. */
  workflowRun?: WorkflowRun;
  revisions: Revisions;
  /** The commit that annotations belong on. */
  head: string;
  onDefaultBranch: boolean;
  /** The name of the workflow that ran the tests. */
  workflow: string;
  isRerun: boolean;
  /** Later runs have greater numbers, compared from the left. */
  order: number[];
}

interface Payload {
  pull_request?: Pull;
  workflow_run?: WorkflowRun;
  workflow?: { name?: string } | null;
  merge_group?: { base_sha: string; base_ref?: string };
  repository?: { default_branch?: string };
}

function revisionsOf(payload: Payload): Revisions {
  const { pull_request: pull, merge_group: queue, workflow_run: workflowRun } = payload;
  if (workflowRun?.event.startsWith('pull_request')) {
    // GitHub lists no pull request of a fork here.
    const own = workflowRun.pull_requests?.find(({ head }) => head.sha === workflowRun.head_sha);
    return { pull: { head: workflowRun.head_sha, base: own?.base.sha } };
  }
  const queueBase = queue?.base_sha;
  if (!pull) return { queueBase, queueBranch: queue?.base_ref };
  // For other events, such as pull_request_target, the run's commit is not the merge.
  const merge = context.eventName === 'pull_request' ? context.sha : undefined;
  return { pull: { head: pull.head.sha, base: pull.base.sha, merge }, queueBase };
}

function orderOf(workflowRun: WorkflowRun | undefined): number[] {
  const order = [
    workflowRun?.id ?? context.runId,
    workflowRun?.run_number ?? context.runNumber,
    workflowRun?.run_attempt ?? context.runAttempt,
  ];
  // The workflow that publishes can be run again too.
  if (workflowRun) order.push(context.runId, context.runAttempt);
  // The context has NaN for a variable that is not set.
  return order.map((value) => value || 0);
}

export function readEvent(): Event {
  const payload = context.payload as Payload;
  const { pull_request: pull, workflow_run: workflowRun, repository } = payload;
  const [owner = '', repo = ''] = (process.env.GITHUB_REPOSITORY ?? '').split('/');
  const repositoryUrl = `${context.serverUrl}/${owner}/${repo}`;
  const defaultRef = `refs/heads/${repository?.default_branch}`;
  return {
    name: context.eventName,
    owner,
    repo,
    serverUrl: context.serverUrl,
    repositoryUrl,
    pull,
    workflowRun,
    runUrl: `${repositoryUrl}/actions/runs/${context.runId}`,
    revisions: revisionsOf(payload),
    head: pull?.head.sha ?? workflowRun?.head_sha ?? context.sha,
    onDefaultBranch: !pull && !workflowRun && context.ref === defaultRef,
    workflow: workflowRun
      ? (payload.workflow?.name ?? workflowRun.path ?? workflowRun.name ?? '')
      : context.workflow,
    isRerun: context.runAttempt > 1 || (workflowRun?.run_attempt ?? 1) > 1,
    order: orderOf(workflowRun),
  };
}

// These have the repository's secrets and a token that writes, whoever wrote the pull request.
const PRIVILEGED_EVENTS = ['pull_request_target', 'workflow_run'];

export function runsForkWithSecrets({ name, owner, repo, pull, workflowRun }: Event): boolean {
  if (!PRIVILEGED_EVENTS.includes(name)) return false;
  const source = name === 'pull_request_target' ? pull?.head.repo : workflowRun?.head_repository;
  return source?.full_name.toLowerCase() !== `${owner}/${repo}`.toLowerCase();
}
