// Runs the built action as the runner would, on a pull request in a real repository.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { parse } from 'yaml';
import { type Options, readReportDir, runNode } from './cli.js';
import { commandsIn, outputsIn } from './commands.js';
import { commit, directory, type Files, git, repository, ROOT } from './files.js';
import { Server, TOKEN } from './server.js';

export { commandsIn };

const manifest = parse(readFileSync(join(ROOT, 'action.yml'), 'utf8'));

export interface StepOptions extends Options {
  inputs?: Record<string, string>;
  event?: string;
  payload?: object;
  /** The commit to check out, if not the merge. */
  at?: string;
  fork?: boolean;
  /** An earlier step of the job. */
  prepare?: (workspace: string) => void;
}

/** `topic` has the change. `main` gains `later` after they part, and `merge` joins the two. */
function originWith(base: Files, change: Files, later: Files) {
  const origin = repository(base);
  const start = git(origin, 'rev-parse', 'HEAD');
  git(origin, 'config', 'uploadpack.allowAnySHA1InWant', 'true');
  git(origin, 'switch', '--quiet', '--create', 'topic');
  const head = commit(origin, { NOTES: 'A change.\n', ...change });
  git(origin, 'switch', '--quiet', 'main');
  const main = Object.keys(later).length > 0 ? commit(origin, later) : start;
  git(origin, 'switch', '--quiet', '--create', 'merge');
  git(origin, 'merge', '--quiet', '--no-ff', '--message', 'Merge', 'topic');
  const merge = git(origin, 'rev-parse', 'HEAD');
  return { origin, start, main, head, merge };
}

function pullOf(head: string, base: string, fork: boolean) {
  const repo = { full_name: fork ? 'guest/grades' : 'lab/grades' };
  return {
    number: 3,
    labels: [],
    head: { sha: head, ref: 'topic', repo },
    base: { sha: base, ref: 'main' },
  };
}

function payloadOf(event: string, pull: ReturnType<typeof pullOf>) {
  const common = { repository: { default_branch: 'main' } };
  if (event.startsWith('pull_request')) return { ...common, pull_request: pull };
  if (event !== 'workflow_run') return common;
  const run = {
    id: 9,
    event: 'pull_request',
    name: 'R',
    head_sha: pull.head.sha,
    head_branch: pull.head.ref,
    head_repository: pull.head.repo,
  };
  return { ...common, workflow_run: run };
}

/** One commit deep, as actions/checkout leaves it. */
function shallowCheckout(origin: string, at: string) {
  const workspace = directory();
  git(workspace, 'init', '--quiet');
  git(workspace, 'remote', 'add', 'origin', `file://${origin}`);
  git(workspace, 'fetch', '--quiet', '--depth', '1', 'origin', at);
  git(workspace, 'checkout', '--quiet', at);
  return workspace;
}

/** What the action must leave as it was. */
function stateOf(workspace: string) {
  return {
    status: git(workspace, 'status', '--porcelain', '--ignored'),
    refs: git(workspace, 'for-each-ref'),
    objects: git(workspace, 'count-objects', '-v'),
    shallow: readFileSync(join(workspace, '.git', 'shallow'), 'utf8'),
  };
}

function inputVariables(inputs: Record<string, string>) {
  // The runner would work these out from the expressions in action.yml.
  const given: Record<string, string> = {
    name: 'test null',
    token: TOKEN,
    'check-run-id': '900',
    ...inputs,
  };
  for (const name of Object.keys(manifest.inputs)) {
    if (!(name in given)) given[name] = manifest.inputs[name].default ?? '';
  }
  const variables: Record<string, string> = {};
  for (const [name, value] of Object.entries(given)) {
    variables[`INPUT_${name.toUpperCase()}`] = value;
  }
  return variables;
}

function readResults(runnerTemp: string, log: string) {
  const outputs = outputsIn(readFileSync(join(runnerTemp, 'output'), 'utf8'));
  expect(Object.keys(outputs).sort()).toEqual(Object.keys(manifest.outputs).sort());
  const commands = commandsIn(log);
  return {
    ...readReportDir(outputs['report-dir']),
    outputs,
    commands,
    annotated: (level: string) =>
      commands.filter(({ name }) => name === level).map(({ place }) => place),
    summary: readFileSync(join(runnerTemp, 'summary'), 'utf8'),
  };
}

export async function pullRequest(base: Files, change: Files = {}, later: Files = {}) {
  const { origin, start, main, head, merge } = originWith(base, change, later);
  const github = await Server.start();

  async function step(options: StepOptions = {}) {
    const { inputs = {}, event = 'pull_request', at = merge, fork = false, during } = options;
    const pull = pullOf(head, main, fork);
    if (github.pulls.length === 0) github.pulls.push(pull);
    const payload = { ...payloadOf(event, pull), ...options.payload };
    const runnerTemp = directory({ output: '', summary: '', event: JSON.stringify(payload) });
    const env = {
      CI: 'true',
      RUNNER_TEMP: runnerTemp,
      GITHUB_WORKFLOW: 'R',
      GITHUB_RUN_ID: '9',
      GITHUB_SHA: at,
      GITHUB_REF: at === main ? 'refs/heads/main' : 'refs/heads/topic',
      GITHUB_EVENT_NAME: event,
      GITHUB_EVENT_PATH: join(runnerTemp, 'event'),
      GITHUB_OUTPUT: join(runnerTemp, 'output'),
      GITHUB_STEP_SUMMARY: join(runnerTemp, 'summary'),
      ...github.variables(),
      ...inputVariables(inputs),
      ...options.env,
    };

    const workspace = shallowCheckout(origin, at);
    options.prepare?.(workspace);
    const before = stateOf(workspace);
    const result = await runNode([join(ROOT, manifest.runs.main)], workspace, { env, during });
    expect(stateOf(workspace)).toEqual(before);
    expect(result.stderr).toBe('');

    const comment = github.comments.map(({ body }) => body).join('\n');
    return { ...result, ...readResults(runnerTemp, result.stdout), comment };
  }

  /** What another runner needs to run the step. */
  function jobFor(event: string, at: string) {
    const pull = pullOf(head, main, false);
    if (github.pulls.length === 0) github.pulls.push(pull);
    return { payload: payloadOf(event, pull), workspace: shallowCheckout(origin, at) };
  }
  return { origin, start, main, head, merge, github, step, jobFor };
}
