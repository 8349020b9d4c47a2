// Coverage by the user's covr: it installs an instrumented copy, waits while we run the tests,
// and adds up their traces.
import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { CountedSpan, RStatements } from '../code/counts.js';
import type { FileCode, FileCoverage } from '../model.js';
import { Deadline } from '../system/signals.js';
import type { Environment } from '../text/secrets.js';
import { lastLines } from '../text/words.js';
import { messageOf } from '../user-error.js';
import { builtCode } from './built-code.js';
import { coverageOf, type CovrResult, describeFault, spansByFile } from './covr-result.js';
import { reuseObjects } from './object-reuse.js';
import { BASE_R_ONLY } from '../launch/r-launcher.js';
import { describeExit, forR } from '../launch/r-platform.js';
import {
  type BuildDirectory,
  buildVariables,
  type Installation,
  newBuildDirectory,
  type Recipe,
  serialMakeFlags,
} from './recipe.js';

const POLL_MS = 20;

/** Coverage could not be measured. It costs that figure and nothing else. */
export class CoverageFault extends Error {}

export interface Measured {
  coverage: FileCoverage[];
  code?: FileCode[];
  spansByFile: Map<string, CountedSpan[]>;
}

export interface CovrOptions {
  /** Whether the result will be merged with others. */
  spans: boolean;
  /** A build of the same compiled code, which is worth waiting for. */
  sameSourcesBuild?: Promise<Installation>;
}

/** It starts to install as soon as it is made. */
export class CovrSession {
  /** Resolves once the instrumented copy is installed. */
  readonly ready: Promise<Installation>;

  private readonly build: BuildDirectory;
  private readonly signals: string;
  private readonly deadline: Deadline;
  private readonly result: Promise<CovrResult>;
  private readonly statements: Promise<RStatements[] | undefined>;
  private hasEnded = false;
  private gcovVariables: Environment = {};

  constructor(
    private readonly recipe: Recipe,
    private readonly options: CovrOptions,
  ) {
    this.build = newBuildDirectory(recipe);
    this.signals = join(this.build.dir, 'signals');
    mkdirSync(this.signals);
    this.deadline = new Deadline(recipe.limitMs);
    // covr has no option to leave the help pages out.
    if (!recipe.withHelp) this.moveHelp(this.build.source, this.build.dir);
    this.result = this.runCovr();
    this.ready = this.deadline.during(this.waitUntilInstalled());
    // A failure to install is dealt with when its turn comes.
    this.statements = this.readStatements().catch(() => undefined);
  }

  /** Call it when the tests have ended. */
  async finish(): Promise<Measured> {
    writeFileSync(join(this.signals, 'done'), '');
    const [result, statements] = await this.deadline.during(
      Promise.all([this.result, this.statements]),
    );
    if (result.error !== undefined) throw this.faultOf(result);
    const coverage = coverageOf(result, this.options.spans);
    const counts = { coverage, spansByFile: spansByFile(result) };
    return { ...counts, code: statements && builtCode(this.build.source, statements, counts) };
  }

  private get hasCompiledCode(): boolean {
    return existsSync(join(this.build.source, 'src'));
  }

  /** From the copy that was built, since `configure` may have written some of it. */
  private async readStatements(): Promise<RStatements[] | undefined> {
    const { source } = await this.ready;
    const settings = { source: forR(source) };
    const { result } = await this.recipe.r.task<RStatements[]>('statements', settings, BASE_R_ONLY);
    return result;
  }

  private faultOf(result: CovrResult): CoverageFault {
    return new CoverageFault(describeFault(result, this.recipe.source.prefix));
  }

  private moveHelp(from: string, to: string): void {
    if (existsSync(join(from, 'man'))) renameSync(join(from, 'man'), join(to, 'man'));
  }

  private async reuseEarlierObjects(): Promise<void> {
    // Objects outside the package would be built anew, and count under the wrong copy.
    if (this.recipe.reach.whileBuilding || !this.hasCompiledCode) return;
    const sameSourcesBuild = await this.options.sameSourcesBuild?.catch(() => undefined);
    if (sameSourcesBuild)
      this.gcovVariables = reuseObjects(sameSourcesBuild.source, this.build.source);
  }

  private async runCovr(): Promise<CovrResult> {
    const { r } = this.recipe;
    const settings = {
      source: forR(this.build.source),
      library: forR(this.build.library),
      signals: forR(this.signals),
      options: this.recipe.covrOptions,
      serial_make: serialMakeFlags(r),
    };
    try {
      await this.reuseEarlierObjects();
      const env = { ...buildVariables(r, this.build.source), ...this.gcovVariables };
      const stop = this.deadline.signal;
      const { result, exit } = await r.task<CovrResult>('coverage', settings, { env, stop });
      if (result) return result;
      if (stop.aborted) return { error: 'it ran out of time' };
      return { error: `${describeExit(exit)}: ${lastLines(exit.stderr, 3)}` };
    } catch (error) {
      return { error: messageOf(error) };
    } finally {
      this.hasEnded = true;
    }
  }

  private async waitUntilInstalled(): Promise<Installation> {
    const { dir, source, library } = this.build;
    const signs = [
      join(this.signals, 'ready'),
      // covr writes this just before it loads the package to wait, which tests need not wait for.
      join(library, `${this.recipe.source.name}-commands.Rout`),
    ];
    while (!this.hasEnded && !signs.some((sign) => existsSync(sign))) await sleep(POLL_MS);
    if (this.hasEnded) throw this.faultOf(await this.result);
    this.moveHelp(dir, source);
    const env = { R_COVR: 'true', ...this.jitVariables(), ...this.gcovVariables };
    return { source, library, instrumented: true, env };
  }

  /** Byte-compiling functions that are mostly counters costs more than it saves. */
  private jitVariables(): Environment {
    // But C can tell, since byte code shares values, and would then run other lines than for covr.
    if (this.hasCompiledCode) return {};
    return { R_ENABLE_JIT: this.recipe.r.variable('R_ENABLE_JIT') ?? '0' };
  }
}
