// Coverage by the user's covr: it installs an instrumented copy, waits while we run the tests,
// and adds up their traces.
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BASE_R_ONLY, type RLauncher } from '../../shared/launch/r-launcher.js';
import { describeExit, forR } from '../../shared/launch/r-platform.js';
import type { FileCode, FileCoverage } from '../../shared/model.js';
import { Deadline } from '../../shared/system/signals.js';
import type { Environment } from '../../shared/text/secrets.js';
import { lastLines } from '../../shared/text/words.js';
import { messageOf } from '../../shared/user-error.js';
import type { CountedSpan, RStatements } from '../code/counts.js';
import { builtCode } from './built-code.js';
import { coverageOf, type CovrResult, describeFault, spansByFile } from './covr-result.js';
import { hasCompiledCode, reuseObjects } from './object-reuse.js';
import {
  type BuildDirectory,
  type Installation,
  makeFlags,
  newBuildDirectory,
  type Recipe,
  serialMakeFlags,
} from './recipe.js';

const POLL_MS = 20;
// The job's own values would send the counts of compiled code to where covr does not look.
const NO_GCOV_PREFIX = { GCOV_PREFIX: undefined, GCOV_PREFIX_STRIP: undefined };

/** Coverage could not be measured. It costs that figure and nothing else. */
export class CoverageFault extends Error {}

export interface Measured {
  coverage: FileCoverage[];
  code?: FileCode[];
  spansByFile: Map<string, CountedSpan[]>;
}

export interface CovrBuild {
  installation: Installation;
  /** False if this covr cannot keep its work, so that each process does it again. */
  isInstrumentedOnce: boolean;
  /** Counts all that has run against the build. It ends covr's process, so it works once. */
  addUp: () => Promise<Measured>;
}

/** Our process and covr's tell each other how far they are by making files here. */
const signalsOf = ({ dir }: BuildDirectory): string => join(dir, 'signals');

const overlayOf = ({ dir }: BuildDirectory): string => join(dir, 'overlay');

function moveDirectory(name: string, from: string, to: string): void {
  if (existsSync(join(from, name))) renameSync(join(from, name), join(to, name));
}

async function runCovr(
  { r, inspection, sources, source }: Recipe,
  build: BuildDirectory,
  gcovVariables: Environment,
  stop: AbortSignal,
): Promise<CovrResult> {
  const settings = {
    kind: sources.project ? 'project' : 'package',
    files: sources.project?.codeFiles,
    overlay: forR(overlayOf(build)),
    source: forR(build.source),
    unbuilt: forR(source.root),
    library: forR(build.library),
    signals: forR(signalsOf(build)),
    options: inspection.covrOptions,
    serial_make: serialMakeFlags(r),
  };
  // covr replaces each function, so byte-compiling them first would be wasted.
  const uncompiled = { R_COMPILE_PKGS: '0', R_ENABLE_JIT: '0' };
  const env = { ...uncompiled, MAKEFLAGS: makeFlags(r, build.source), ...gcovVariables };
  try {
    const { result, exit } = await r.task<CovrResult>('coverage', settings, { env, stop });
    if (result) return result;
    if (stop.aborted) return { error: 'it ran out of time' };
    return { error: `${describeExit(exit)}: ${lastLines(exit.stderr, 3)}` };
  } catch (error) {
    return { error: messageOf(error) };
  }
}

/** Returns covr's result if it has ended, which before the tests is a failure. */
async function untilInstalled(
  running: Promise<CovrResult>,
  build: BuildDirectory,
  packageName: string,
): Promise<CovrResult | undefined> {
  const marks = [
    join(signalsOf(build), 'ready'),
    // covr writes this just before it loads the package to wait, which tests need not wait for.
    join(build.library, `${packageName}-commands.Rout`),
  ];
  for (;;) {
    const result = await Promise.race([running, sleep(POLL_MS, undefined)]);
    if (result || marks.some((mark) => existsSync(mark))) return result;
  }
}

/** From the copy that was built, since `configure` may have written some of it. */
async function readStatements(
  { r, sources }: Recipe,
  source: string,
): Promise<RStatements[] | undefined> {
  const task = r.task<RStatements[]>(
    'statements',
    { source: forR(source), files: sources.project?.codeFiles },
    BASE_R_ONLY,
  );
  return (await task.catch(() => undefined))?.result;
}

/** Byte-compiling functions that are mostly counters costs more than it saves. */
function jitVariables(r: RLauncher, build: BuildDirectory): Environment {
  // But C can tell, since byte code shares values, and would then run other lines than for covr.
  if (hasCompiledCode(build.source)) return {};
  return { R_ENABLE_JIT: r.variable('R_ENABLE_JIT') ?? '0' };
}

/** `sameSourcesBuild` is a build of the same compiled code, whose objects are worth waiting for. */
export async function installWithCovr(
  recipe: Recipe,
  sameSourcesBuild?: Promise<CovrBuild>,
): Promise<CovrBuild> {
  const { r, source: original } = recipe;
  const build = newBuildDirectory(recipe);
  const { dir, source, library } = build;
  const faultOf = (result: CovrResult): CoverageFault =>
    new CoverageFault(describeFault(result, original.prefix));
  mkdirSync(signalsOf(build));

  // covr has no option to leave out help pages, or `tests/`, which R CMD check does not install.
  const unwanted = recipe.withHelp ? ['tests'] : ['tests', 'man'];
  const setAside = recipe.sources.project ? [] : unwanted;
  for (const name of setAside) moveDirectory(name, source, dir);
  const gcovVariables = {
    ...NO_GCOV_PREFIX,
    ...(await reuseObjects(recipe, source, async () => (await sameSourcesBuild)?.installation)),
  };
  const deadline = new Deadline(recipe.limitMs);
  const running = runCovr(recipe, build, gcovVariables, deadline.signal);
  const failure = await deadline.during(untilInstalled(running, build, original.name));
  if (failure) throw faultOf(failure);
  for (const name of setAside) moveDirectory(name, dir, source);
  // Nor does a plain library have the examples that covr asks for.
  rmSync(join(library, original.name, 'R-ex'), { recursive: true, force: true });
  const reading = readStatements(recipe, source);

  async function addUp(): Promise<Measured> {
    writeFileSync(join(signalsOf(build), 'done'), '');
    const [result, statements] = await deadline.during(Promise.all([running, reading]));
    if (result.error !== undefined) throw faultOf(result);
    const counts = { coverage: coverageOf(result), spansByFile: spansByFile(result) };
    const ignored = result.ignored ?? [];
    const isProject = recipe.sources.project !== undefined;
    const code = statements && builtCode(source, statements, { ...counts, ignored }, isProject);
    return { ...counts, code };
  }

  const isInstrumentedOnce = !existsSync(join(signalsOf(build), 'covrs-own-way'));
  const overlay = existsSync(overlayOf(build)) ? overlayOf(build) : undefined;
  const env = { R_COVR: 'true', ...jitVariables(r, build), ...gcovVariables };
  return {
    installation: { source, library, instrumented: true, env, overlay },
    isInstrumentedOnce,
    addUp,
  };
}
