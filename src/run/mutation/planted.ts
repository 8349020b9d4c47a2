// One side's code with all of its faults in it, each behind a switch, and which tests reach them.
import { join } from 'node:path';
import { isNotOfPackage } from '../../input/checkout/copy.js';
import { groupBy, unique } from '../../shared/collections.js';
import { BASE_R_ONLY } from '../../shared/launch/r-launcher.js';
import { forR } from '../../shared/launch/r-platform.js';
import { isRealResult, type Mutant, type Test, wasRaised } from '../../shared/model.js';
import { entryFile } from '../../shared/repository-paths.js';
import { copyTree } from '../../shared/system/copy-tree.js';
import { isDirectory, namesIn, textIn } from '../../shared/system/directories.js';
import { untilAborted } from '../../shared/system/signals.js';
import type { Environment } from '../../shared/text/secrets.js';
import { lastLines } from '../../shared/text/words.js';
import { UserError } from '../../shared/user-error.js';
import { type Installation, runLogged, shareLargeData } from '../build/recipe.js';
import { aside, type Runnable } from '../crossing/runnables.js';
import { runAlone, type Tested } from '../crossing/trial.js';
import type { Version } from '../sides/version.js';
import { failedTests } from '../suite/results.js';

export interface Fault extends Pick<Mutant, 'kind' | 'from' | 'to' | 'argument'> {
  id: string;
}

/** A simple statement or a condition, as `r/tasks/plant.R` lists it. */
export interface Site {
  id: string;
  /** From the package. */
  file: string;
  line: number;
  /** Of the function. */
  name: string;
  text: string;
  /** Without any, the site stands for a function in which a fault could do harm. */
  faults: Fault[];
}

export const WHOLE_FILE = 0;
/** The file runs after code outside it, such as `.onLoad()` or a helper, has reached the site. */
export const FROM_OUTSIDE = -1;

/** What runs as one: a test, a whole test file, or without a `number` a whole script. */
export interface Part {
  /** From the package. */
  file: string;
  /** Counts the tests of a file from 1, or else is `WHOLE_FILE` or `FROM_OUTSIDE`. */
  number?: number;
  /** A test's first and last line. */
  lines?: number[];
  seconds?: number;
}

export interface Planted {
  tested: Tested;
  runnable: Runnable;
  /** The test files of the control run, in which no fault is switched on. */
  files: string[];
  controlSeconds: number;
  /** The files that may run whole in one fork, with their times. */
  fileSeconds: ReadonlyMap<string, number>;
  /** By a site's id, the parts that reach the site. */
  reach: Map<string, Part[]>;
  /** Sites that ran while the package was installed. */
  installed: Set<string>;
  /** Files that fail or do not run without any fault, so that they can prove nothing. */
  unusable: Set<string>;
  /** A file with a test that passed in the side's own run, and now gets less far. */
  stoppedShort?: string;
  /** By a list of files, whether they pass without a fault and without the other files. */
  controls: Map<string, Promise<boolean>>;
}

/** The planted code is slower than any that was timed, and `mutation` has its own limit. */
const NO_LIMIT = Infinity;

export async function plantFaults(version: Version): Promise<{ sites: Site[]; overlay: string }> {
  const { r, sources, plan } = version;
  const overlay = r.newDirectory('overlay-');
  const settings = {
    source: forR(sources.root),
    files: sources.project?.codeFiles,
    test_dirs: unique(['tests', ...plan.groups.flatMap(({ dir }) => dir ?? [])]),
    overlay: forR(overlay),
  };
  const { result, exit } = await r.task<Site[]>('plant', settings, BASE_R_ONLY);
  r.signal.throwIfAborted();
  if (!result) throw new UserError(`R could not plant faults: ${lastLines(exit.stderr, 2)}`);
  return { sites: result, overlay };
}

/** The compiled code has no faults, so it is taken from the plain build. */
async function installPlanted(
  version: Version,
  overlay: string,
  marks: string,
): Promise<Installation> {
  const plain = await untilAborted(version.installPlain(), version.r.signal);
  if (version.sources.project) return { ...plain, overlay };

  const dir = version.r.newDirectory('build-');
  const source = join(dir, version.source.name);
  const library = version.r.newDirectory('build-');
  copyTree(plain.source, source, { omits: isNotOfPackage, place: shareLargeData });
  copyTree(overlay, source);
  const flags = ['--no-libs', '--no-configure', '--no-test-load', '--no-byte-compile'];
  if (!version.withHelp) flags.push('--no-docs');
  const { log, hasPassed } = await runLogged(
    ['INSTALL', '-l', forR(library), ...flags, forR(source)],
    { cwd: dir, env: { R_TEST_ACTION_MARKS: forR(marks) } },
    { ...version, logs: version.logs.below('mutation') },
  );
  if (!hasPassed) {
    throw new UserError(`the package does not install with the faults in it: ${lastLines(log, 3)}`);
  }

  const libs = join(version.source.name, 'libs');
  if (isDirectory(join(plain.library, libs))) {
    copyTree(join(plain.library, libs), join(library, libs));
  }
  return { ...plain, library };
}

/** A fault may make code write where it should not, so the tests get a home of their own. */
function variablesFor({ r }: Version): Environment {
  const home = forR(r.newDirectory('home-'));
  const ofR = ['R_USER', 'R_USER_DATA_DIR', 'R_USER_CONFIG_DIR', 'R_USER_CACHE_DIR'];
  const ofSystem = ['HOME', 'USERPROFILE', 'XDG_DATA_HOME', 'XDG_CONFIG_HOME', 'XDG_CACHE_HOME'];
  return {
    ...Object.fromEntries([...ofR, ...ofSystem].map((name) => [name, home])),
    // Each fork would compile the same functions anew.
    R_ENABLE_JIT: '0',
  };
}

/** Adds to the variables and to the probe's settings. */
export function withSettings(
  { suite, installation }: Runnable,
  env: Environment,
  settings: Installation['settings'] = {},
): Runnable {
  const own = { ...installation.env, ...env };
  const all = { ...settings, has_faults: true };
  return { suite, installation: { ...installation, env: own, settings: all } };
}

/** A process that was stopped may have left half a line. */
export function jsonLinesIn<Line>(dir: string, name: string): Line[] {
  const lines = textIn(dir, name).split('\n').slice(0, -1);
  return lines.map((line) => JSON.parse(line) as Line);
}

/** What `r/mutation/probe.R` notes in the control run. */
type ReachedSites = Partial<Part> & { sites: string[] };

/** A site that runs outside any test file, as in a helper, may bear on every file. */
function partsBySite(
  all: ReachedSites[],
  files: string[],
  controlSeconds: number,
): Map<string, Part[]> {
  // These run as one, with the loading and the set-up before them.
  const seconds = controlSeconds / files.length;
  const everyFile = files.map((file) => ({ file, number: FROM_OUTSIDE, seconds }));
  const pairs = all.flatMap(({ sites, file = '', ...rest }) => {
    const parts = files.includes(file) ? [{ file, ...rest }] : everyFile;
    return sites.flatMap((site) => parts.map((part) => ({ site, part })));
  });
  const bySite = groupBy(pairs, ({ site }) => site);
  return new Map([...bySite].map(([site, own]) => [site, own.map(({ part }) => part)]));
}

/** The scratch home, or the switches in the code, may make a test skip or end with an error. */
function fileThatStopsShort(
  files: string[],
  { side, version }: Tested,
  control: readonly Test[],
): string | undefined {
  const usual = groupBy(side.tests.filter(isRealResult), entryFile);
  const now = groupBy(control.filter(isRealResult), entryFile);
  const ended = (tests: Test[] = []): number =>
    tests.filter(({ kind, problems }) => {
      const errors = problems.filter(({ level }) => level === 'error');
      return !errors.some(({ message }) => kind === 'script' || wasRaised(message));
    }).length;
  return files.find(
    (file) => ended(now.get(file)) < ended(usual.get(version.source.prefix + file)),
  );
}

/** Installs the planted code, waits for `turn`, and runs `files` with no fault switched on. */
export async function prepareSide(
  tested: Tested,
  overlay: string,
  files: string[],
  turn?: Promise<unknown>,
): Promise<Planted> {
  const { version } = tested;
  const installMarks = version.r.newDirectory('marks-');
  const installation = await installPlanted(version, overlay, installMarks);
  const quiet = aside({ suite: version, installation }, 'mutation');
  const runnable = withSettings(quiet, variablesFor(version));

  const childMarks = version.r.newDirectory('marks-');
  const dir = version.r.newDirectory('trials-');
  const control = withSettings(
    runnable,
    { R_TEST_ACTION_MARKS: forR(childMarks) },
    { reach_results: forR(join(dir, 'reach')) },
  );
  await turn;
  const started = Date.now();
  const results = await runAlone(files, tested, control, NO_LIMIT);
  const controlSeconds = (Date.now() - started) / 1000;

  const reached = [...jsonLinesIn<ReachedSites>(dir, 'reach'), { sites: namesIn(childMarks) }];
  const ran = new Set(results.tests.map(entryFile));
  const failing = failedTests(results).map((test) => entryFile(test) ?? '');
  return {
    tested,
    runnable,
    files,
    controlSeconds,
    fileSeconds: results.fileSeconds,
    reach: partsBySite(reached, files, controlSeconds),
    installed: new Set(namesIn(installMarks)),
    unusable: new Set([...failing, ...files.filter((file) => !ran.has(file))]),
    stoppedShort: fileThatStopsShort(files, tested, results.tests),
    controls: new Map(),
  };
}
