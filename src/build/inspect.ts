// Asks R about itself and about a package.
import { randomUUID } from 'node:crypto';
import { existsSync, mkdtempSync, readdirSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { compareText, unique } from '../collections.js';
import type { Config } from '../config/config.js';
import type { Inspection, Script, TestDirectory } from '../plan/inspection.js';
import type { Environment } from '../text/secrets.js';
import { lastLines, quote } from '../text/words.js';
import { UserError } from '../user-error.js';
import { describeExit } from '../system/platform.js';
import { runProcess } from '../system/process.js';
import { extend, forR, LOADER, writeJob } from './r-job.js';

interface Answer {
  version: string;
  system: string;
  bin: string;
  libraries: string[];
  frameworks: string[];
  description: Record<string, string | undefined>;
  scripts: Script[];
  templates: string[];
  directories: TestDirectory[];
  filterError?: string;
  unmatched: string[];
  variables: { names: string[]; values: string[] };
}

export interface InspectOptions {
  config: Config;
  env: Environment;
  scratch: string;
  signal: AbortSignal;
  /** Whether to read the tests' definitions too. */
  definitions: boolean;
}

const RUNNER_ONLY =
  /^(INPUT_|ACTIONS_(RUNTIME|ID_TOKEN|CACHE|RESULTS)_|STATE_|GITHUB_(OUTPUT|ENV|PATH|STATE|STEP_SUMMARY)$)/i;

/** R gets what the user set, but neither our inputs nor the runner's tokens and file commands. */
export const environmentForR = (env: Environment): Environment =>
  Object.fromEntries(Object.entries(env).filter(([name]) => !RUNNER_ONLY.test(name)));

const isDirectory = (path: string): boolean =>
  statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;

export function requirePackage(directory: string): void {
  if (existsSync(join(directory, 'DESCRIPTION'))) return;
  const problem = isDirectory(directory)
    ? 'has no DESCRIPTION file, so it is not an R package'
    : 'does not exist, so it has no DESCRIPTION';
  throw new UserError(
    `${quote(directory)} ${problem}. Check out the repository first, and set \`working-directory\` to the package's directory.`,
  );
}

const packagesIn = (...fields: (string | undefined)[]): string[] =>
  unique(
    fields
      .join(',')
      .replace(/\([^)]*\)/g, '')
      .split(/[\s,]+/),
  ).filter((name) => name !== '' && name !== 'R');

async function ask(
  root: string,
  { config, env, scratch, signal, definitions }: InspectOptions,
): Promise<Answer> {
  const marker = randomUUID();
  const declared = config.groups?.map(({ dir }) => dir);
  const entry = [
    'inspect/flow.R',
    'inspect/calls.R',
    'inspect/guards.R',
    'inspect/directories.R',
    'tasks/inspect.R',
  ];
  const job = writeJob(mkdtempSync(join(scratch, 'task-')), entry, {
    root: forR(root),
    marker,
    declared,
    definitions,
    filter: config.filter,
  });
  // R starts in the real directory, for the base too, so that .Rprofile and renv give both the same libraries.
  // Attaching the default packages would be most of its start-up time.
  const exit = await runProcess('Rscript', ['--default-packages=NULL', LOADER], {
    cwd: config.directory,
    env: extend(env, job),
    signal,
  }).catch((): never => {
    throw new UserError(
      'R was not found: `Rscript` is not on the PATH. In a workflow, add r-lib/actions/setup-r before this step.',
    );
  });
  const answer = exit.stdout.split(marker)[1]?.split('\n')[0];
  if (answer !== undefined) return JSON.parse(answer) as Answer;
  signal.throwIfAborted();
  throw new UserError(
    `R does not start in the package's directory: ${describeExit(exit)}. Check \`.Rprofile\` and \`.Renviron\`.\n${lastLines(exit.stderr, 15)}`,
  );
}

export async function inspect(root: string, options: InspectOptions): Promise<Inspection> {
  const { description, variables, filterError, ...answer } = await ask(root, options);
  const name = description.Package ?? '';
  if (!/^[A-Za-z][A-Za-z0-9.]*$/.test(name)) {
    throw new UserError(
      `DESCRIPTION cannot be read: ${description.error ?? 'it has no valid `Package` field'}. Correct it, and save it as UTF-8 or Latin-1.`,
    );
  }
  if (filterError)
    throw new UserError(
      `\`filter\` is not a regular expression that R accepts: ${filterError}. Write, for example, \`plot|table\`.`,
    );
  const inPackage = (dir: string | undefined): string | undefined => {
    const path = dir === undefined ? '..' : posix.join('tests', dir).replace(/\/$/, '');
    return path.startsWith('..') ? undefined : path;
  };
  const rFiles = (dir: string): string[] =>
    readdirSync(join(root, dir))
      .filter((file) => /\.r$/i.test(file))
      .sort(compareText)
      .map((file) => `${dir}/${file}`);
  const declared = (options.config.groups ?? [])
    .map(({ dir }) => dir)
    .filter((dir) => isDirectory(join(root, dir)));
  const env = Object.fromEntries(
    variables.names.map((variable, index) => [variable, variables.values[index]]),
  );
  return {
    ...answer,
    package: name,
    rVersion: answer.version,
    rBin: answer.bin,
    installed: new Set([name, ...answer.libraries.flatMap((library) => readdirSync(library))]),
    env: extend(env, {
      R_SESSION_TMPDIR: undefined,
      R_DEFAULT_PACKAGES: options.env.R_DEFAULT_PACKAGES,
    }),
    requires: packagesIn(description.Depends, description.Imports, description.LinkingTo),
    suggests: packagesIn(description.Suggests),
    wantsParallel: /^(true|yes)$/i.test(description['Config/testthat/parallel'] ?? ''),
    scripts: answer.scripts.map((script) => ({
      ...script,
      calls: script.calls.map((call) => ({ ...call, dir: inPackage(call.dir) })),
    })),
    declaredFiles: new Map(declared.map((dir) => [dir, rFiles(dir)])),
  };
}
