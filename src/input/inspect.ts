// Asks R about itself and about a package.
import { randomUUID } from 'node:crypto';
import { existsSync, mkdtempSync, readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { compareText, unique } from '../shared/collections.js';
import { LOADER, writeJob } from '../shared/launch/r-job.js';
import { describeExit, forR } from '../shared/launch/r-platform.js';
import { isDirectory } from '../shared/system/directories.js';
import { commandOnPath, withVariables } from '../shared/system/platform.js';
import { type Finished, runProcess } from '../shared/system/process.js';
import type { Environment } from '../shared/text/secrets.js';
import { lastLines } from '../shared/text/words.js';
import { UserError } from '../shared/user-error.js';
import type { Location } from './checkout/copy.js';
import type { Inspection, Script } from './plan/inspection.js';
import { defaultGroupsOf, PROJECT_NAME } from './project.js';
import type { Machine } from './surroundings.js';

/** What `r/tasks/inspect.R` prints, besides the fields that are passed on as they are. */
interface Answer extends Inspection {
  description: Record<string, string | undefined>;
  filterError?: string;
  /** Whether `tests` itself holds testthat's files, and no runner. */
  needsTestDir: boolean;
  variables: { names: string[]; values: string[] };
}

type Inspected = Location & { isProject: boolean };

export interface InspectOptions extends Omit<Machine, 'cwd'> {
  /** The checkout's package. R starts there for the base too, so both get the same libraries. */
  startDirectory: string;
  /** The root of the checkout's repository. */
  checkout: string;
  declaredDirs?: string[];
  filter?: string;
  isTerminal?: boolean;
}

const ENTRY = [
  'inspect/flow.R',
  'inspect/calls.R',
  'inspect/guards.R',
  'inspect/directories.R',
  'inspect/start-directory.R',
  'inspect/project.R',
  'tasks/inspect.R',
];
const RUNNER_ONLY =
  /^(INPUT_|ACTIONS_(RUNTIME|ID_TOKEN|CACHE|RESULTS)_|STATE_|GITHUB_(OUTPUT|ENV|PATH|STATE|STEP_SUMMARY)$)/i;

/** R gets what the user set, but neither our inputs nor the runner's tokens and file commands. */
function environmentForR(env: Environment): Environment {
  return Object.fromEntries(Object.entries(env).filter(([name]) => !RUNNER_ONLY.test(name)));
}

async function startR(job: Environment, options: InspectOptions): Promise<Finished> {
  const { startDirectory: cwd, signal } = options;
  const env = withVariables(environmentForR(options.env), job);
  // Attaching the default packages would be most of its start-up time.
  const rscript = { program: 'Rscript', args: ['--default-packages=NULL', LOADER] };
  // rig installs Rscript as a batch file on Windows.
  const { program, args, isQuoted } = commandOnPath(rscript, env, existsSync);
  try {
    return await runProcess(program, args, { cwd, env, signal, isQuoted });
  } catch {
    const remedy = options.isTerminal
      ? 'Install R, or add its `bin` directory to the PATH.'
      : 'Add r-lib/actions/setup-r before this step.';
    throw new UserError(`R was not found: \`Rscript\` is not on the PATH. ${remedy}`);
  }
}

async function ask(
  { root, prefix, isProject }: Inspected,
  options: InspectOptions,
): Promise<Answer> {
  const { declaredDirs: declared, filter } = options;
  const marker = randomUUID();
  const dir = mkdtempSync(join(options.scratch, 'task-'));
  const job = writeJob(dir, ENTRY, {
    root: forR(root),
    checkout: forR(options.checkout),
    prefix,
    is_project: isProject,
    marker,
    declared,
    filter,
  });
  const exit = await startR(job, options);
  const answer = exit.stdout.split(marker)[1]?.split('\n')[0];
  if (answer !== undefined) return JSON.parse(answer) as Answer;
  options.signal.throwIfAborted();
  throw new UserError(
    `R does not start in the package's directory: ${describeExit(exit)}. ` +
      `Check \`.Rprofile\` and \`.Renviron\`.\n${lastLines(exit.stderr, 15)}`,
  );
}

function packageName(description: Answer['description']): string {
  const name = description.Package ?? '';
  if (/^[A-Za-z][A-Za-z0-9.]*$/.test(name)) return name;
  const problem = description.error ?? 'it has no valid `Package` field';
  throw new UserError(
    `DESCRIPTION cannot be read: ${problem}. Correct it, and save it as UTF-8 or Latin-1.`,
  );
}

function packagesIn(...fields: (string | undefined)[]): string[] {
  const withoutVersions = fields.join(',').replace(/\([^)]*\)/g, '');
  const names = unique(withoutVersions.split(/[\s,]+/));
  return names.filter((name) => name !== '' && name !== 'R');
}

/** A script names directories from `tests`, where it runs. */
function fromPackageRoot(dir: string | undefined): string | undefined {
  if (dir === undefined) return undefined;
  const path = posix.join('tests', dir).replace(/\/$/, '');
  return path.startsWith('..') ? undefined : path;
}

function withPackagePaths(script: Script): Script {
  const calls = script.calls.map((call) => ({ ...call, dir: fromPackageRoot(call.dir) }));
  return { ...script, calls };
}

/** A group may name one script in place of a directory. */
function rFilesIn(root: string, dir: string): string[] {
  if (!isDirectory(join(root, dir))) return [dir];
  const names = readdirSync(join(root, dir)).filter((name) => /\.r$/i.test(name));
  return names.sort(compareText).map((name) => `${dir}/${name}`);
}

/** Without what only the inspecting process was given. */
function variablesOf({ names, values }: Answer['variables'], given: Environment): Environment {
  const env = Object.fromEntries(names.map((name, index) => [name, values[index]]));
  return withVariables(env, {
    R_SESSION_TMPDIR: undefined,
    R_DEFAULT_PACKAGES: given.R_DEFAULT_PACKAGES,
  });
}

export async function inspect(inspected: Inspected, options: InspectOptions): Promise<Inspection> {
  const { root, isProject } = inspected;
  const { description, variables, filterError, needsTestDir, ...answer } = await ask(
    inspected,
    options,
  );
  const isPackage = !isProject;
  const name = isPackage ? packageName(description) : PROJECT_NAME;
  const defaultGroups = isPackage
    ? undefined
    : defaultGroupsOf(root, { needsTestDir, hasScripts: answer.scripts.length > 0 });
  if (filterError) {
    throw new UserError(
      `\`filter\` is not a regular expression that R accepts: ${filterError}. ` +
        'Write, for example, `plot|table`.',
    );
  }
  const dirs = [...(options.declaredDirs ?? []), ...(defaultGroups ?? []).map(({ dir }) => dir)];
  const declared = dirs.filter((dir) => existsSync(join(root, dir)));
  return {
    ...answer,
    package: name,
    isPackage,
    defaultGroups,

    installed: new Set([name, ...answer.libraries.flatMap((library) => readdirSync(library))]),
    env: variablesOf(variables, options.env),
    requires: packagesIn(description.Depends, description.Imports, description.LinkingTo),
    suggests: packagesIn(description.Suggests),
    wantsBootstrap: /^(true|yes|on|1)$/i.test(description['Config/build/bootstrap'] ?? ''),
    scripts: answer.scripts.map(withPackagePaths),
    declaredFiles: new Map(declared.map((dir) => [dir, rFilesIn(root, dir)])),
  };
}
