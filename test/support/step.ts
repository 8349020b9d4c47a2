// Runs the built action as the runner would, on a pull request in a real repository.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { parse } from 'yaml';
import { type Options, readReportDir, runNode } from './cli.js';
import { commit, directory, type Files, git, repository, ROOT } from './files.js';
import { Server, TOKEN } from './server.js';

const manifest = parse(readFileSync(join(ROOT, 'action.yml'), 'utf8'));

export interface StepOptions extends Options {
  inputs?: Record<string, string>;
  event?: string;
  payload?: object;
  /** The commit to check out, if not the merge. */
  at?: string;
  fork?: boolean;
}

/** The workflow commands in a log, by the runner's rules. */
export function commandsIn(log: string) {
  return log.split(/\r\n|\r|\n/).flatMap((line) => {
    const [, name, properties = '', message = ''] =
      /^\s*::([\w-]+) ?(.*?)::(.*)/.exec(line) ?? /##\[([\w-]+) ?(.*?)\](.*)/.exec(line) ?? [];
    const fields = Object.fromEntries(
      properties.split(',').map((pair) => pair.split('=').map((part) => decodeURIComponent(part))),
    );
    return name
      ? [
          {
            name,
            place: `${fields.file ?? ''}:${fields.line ?? ''}`,
            message: message.replace(/%(0A|0D|25)/g, decodeURIComponent),
          },
        ]
      : [];
  });
}

export async function pullRequest(base: Files, change: Files = {}, later: Files = {}) {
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
  const github = await Server.start();

  async function step({
    inputs = {},
    event = 'pull_request',
    payload,
    at = merge,
    fork,
    ...options
  }: StepOptions = {}) {
    const repo = { full_name: fork ? 'guest/grades' : 'lab/grades' };
    const pull = {
      number: 3,
      labels: [],
      head: { sha: head, ref: 'topic', repo },
      base: { sha: main, ref: 'main' },
    };
    if (github.pulls.length === 0) github.pulls.push(pull);
    const run = {
      id: 9,
      event: 'pull_request',
      name: 'R',
      head_sha: head,
      head_branch: 'topic',
      head_repository: repo,
    };
    const details = event.startsWith('pull_request')
      ? { pull_request: pull }
      : event === 'workflow_run'
        ? { workflow_run: run }
        : {};
    const runner = directory({
      output: '',
      summary: '',
      event: JSON.stringify({ repository: { default_branch: 'main' }, ...details, ...payload }),
    });
    const workspace = directory();
    git(workspace, 'init', '--quiet');
    git(workspace, 'remote', 'add', 'origin', `file://${origin}`);
    git(workspace, 'fetch', '--quiet', '--depth', '1', 'origin', at);
    git(workspace, 'checkout', '--quiet', at);
    const untouched = () =>
      [['status', '--porcelain', '--ignored'], ['for-each-ref'], ['count-objects', '-v']]
        .map((args) => git(workspace, ...args))
        .concat(readFileSync(join(workspace, '.git', 'shallow'), 'utf8'));
    const before = untouched();
    const given = {
      ...Object.fromEntries(
        Object.keys(manifest.inputs).map((name) => [name, manifest.inputs[name].default ?? '']),
      ),
      name: 'test null',
      token: TOKEN,
      ...inputs,
    };
    const result = await runNode([join(ROOT, manifest.runs.main)], workspace, {
      ...options,
      env: {
        CI: 'true',
        RUNNER_TEMP: runner,
        GITHUB_REPOSITORY: 'lab/grades',
        GITHUB_WORKFLOW: 'R',
        GITHUB_RUN_ID: '9',
        GITHUB_SHA: at,
        GITHUB_REF: at === main ? 'refs/heads/main' : 'refs/heads/topic',
        GITHUB_EVENT_NAME: event,
        GITHUB_EVENT_PATH: join(runner, 'event'),
        GITHUB_OUTPUT: join(runner, 'output'),
        GITHUB_STEP_SUMMARY: join(runner, 'summary'),
        GITHUB_SERVER_URL: github.url,
        GITHUB_API_URL: `${github.url}/api/v3`,
        ...Object.fromEntries(
          Object.entries(given).map(([name, value]) => [`INPUT_${name.toUpperCase()}`, value]),
        ),
        ...options.env,
      },
    });
    expect(untouched()).toEqual(before);
    expect(result.stderr).toBe('');
    const written = readFileSync(join(runner, 'output'), 'utf8');
    const outputs = Object.fromEntries(
      [...written.matchAll(/^(\S+)<<(\S+)\n(.*)\n\2$/gm)].map(([, name, , value]) => [name, value]),
    );
    expect(Object.keys(outputs).sort()).toEqual(Object.keys(manifest.outputs).sort());
    const commands = commandsIn(result.stdout);
    return {
      ...result,
      ...readReportDir(outputs['report-dir']),
      outputs,
      commands,
      annotated: (level: string) =>
        commands.filter(({ name }) => name === level).map(({ place }) => place),
      summary: readFileSync(join(runner, 'summary'), 'utf8'),
      comment: github.comments.map(({ body }) => body).join('\n'),
    };
  }
  return { origin, start, main, head, merge, github, step };
}
