// Builds a side, tests it and measures it. The head and the base both go through here.
import { CoverageFault, type CovrOptions, CovrSession, type Measured } from '../build/covr.js';
import { InstallFailure } from '../build/install-failure.js';
import type { Installation } from '../build/recipe.js';
import { isNeverAsked, isPackageCode } from '../build/unasked.js';
import type { Place, Problem, Side, Test } from '../model.js';
import type { Evidence } from '../parity/lines/changed-code.js';
import type { Plan } from '../plan/plan.js';
import { testFromRepositoryRoot } from '../repository-paths.js';
import { statementFinder, withTestFiles } from '../suite/attribution.js';
import { confirm } from '../suite/confirm.js';
import { type DoubtRules, doubtsAbout, hasDoubts, isTroubling } from '../suite/doubts.js';
import { type Findings, testKey } from '../suite/findings.js';
import { installFindings } from '../suite/install-findings.js';
import type { Suite } from '../suite/pass.js';
import { Repeater } from '../suite/repeat.js';
import { forgivePassedAgain, retry } from '../suite/retry.js';
import { runPass, type Selection } from '../suite/run-pass.js';
import { toSide } from '../suite/to-side.js';
import { repeatForVariation } from '../suite/variation.js';
import type { Version } from './version.js';

interface Measurement {
  measured?: Measured;
  /** Why coverage was wanted and could not be measured. */
  fault?: string;
}

export interface SideResult {
  side: Side;
  findings: Findings;
  /** By `testKey`, what the failed tests ran of the changed files. */
  evidence: Map<string, Evidence>;
  fault?: string;
}

function asFault(error: unknown): Measurement {
  if (error instanceof CoverageFault) return { fault: error.message };
  throw error;
}

const ranATest = (tests: Test[]): boolean =>
  tests.some(({ kind, status }) => kind !== 'outside' && status !== 'skipped');

export class SideRun {
  installFailure?: InstallFailure;

  private readonly suite: Suite;
  private readonly isWhole: boolean;
  private readonly covr?: CovrSession;
  private hasInstallFailed = false;
  private instrumented?: Findings;
  private findings?: Findings;
  /** covr adds up its traces while the next tests run. */
  private measurement: Promise<Measurement> = Promise.resolve({});

  /** With `covrOptions`, coverage is measured, and the instrumented build starts at once. */
  constructor(
    private readonly version: Version,
    plan: Plan,
    covrOptions: CovrOptions | undefined,
  ) {
    this.suite = { ...version.suite, plan };
    this.isWhole = plan === version.suite.plan;
    if (covrOptions) this.covr = new CovrSession(version.recipe, covrOptions);
  }

  get instrumentedBuild(): Promise<Installation> | undefined {
    return this.covr?.ready;
  }

  get hasFailures(): boolean {
    return (this.findings?.failed.length ?? 0) > 0;
  }

  async test(selection: Selection): Promise<void> {
    if (this.covr) await this.testInstrumented(this.covr, selection);
    if (this.findings) return;
    await this.withPlainBuild((plain) => runPass(this.suite, plain, selection));
  }

  /** Runs again, without covr, what covr may have changed. Nothing else may run tests meanwhile. */
  async confirm(): Promise<void> {
    const { instrumented, covr, suite } = this;
    if (!instrumented || !covr || suite.r.signal.aborted) return;
    const doubts = doubtsAbout(instrumented, suite.plan, await this.doubtRules());
    if (!hasDoubts(doubts)) return;
    await this.withPlainBuild((plain) =>
      confirm(instrumented, doubts, {
        plain: this.repeater(plain, ' without covr'),
        instrumented: async () => this.repeater(await this.idleBuild(covr), ' with covr'),
      }),
    );
  }

  async retry(retries: number): Promise<void> {
    const { findings } = this;
    if (retries === 0 || !findings || findings.failed.length === 0 || this.hasInstallFailed) return;
    forgivePassedAgain(findings);
    // A failure under covr has had one retry already, without it.
    const left = this.instrumented?.failed.length ? retries - 1 : retries;
    await this.withPlainBuild((plain) => retry(findings, left, this.repeater(plain, '')));
  }

  /** Undefined if the run was cancelled before its tests began. */
  async result(): Promise<SideResult | undefined> {
    const { findings, suite } = this;
    if (!findings) return undefined;
    const { measured, fault } = await this.measurement;
    const counted = measured && { coverage: measured.coverage, code: measured.code };
    // A figure without a test would only show what loading the package runs.
    const isTelling = suite.shard !== undefined || !this.isWhole || ranATest(findings.tests);
    const side = toSide(
      suite,
      await this.version.written(),
      findings,
      isTelling ? counted : undefined,
    );
    return {
      side,
      findings,
      evidence: this.evidence(measured),
      fault: isTelling ? fault : undefined,
    };
  }

  /** Runs test files again under covr. Returns the places that only one of the runs reaches. */
  async varyingPlaces(files: string[]): Promise<Place[]> {
    const { instrumented, covr } = this;
    if (!instrumented || !covr) return [];
    return repeatForVariation(this.suite, await this.idleBuild(covr), instrumented, files);
  }

  private async doubtRules(): Promise<DoubtRules> {
    const rules = await this.version.doubtRules();
    if (!rules.awareOfCovr.some(isPackageCode)) return rules;
    const { measured } = await this.measurement;
    const { root } = this.suite.source;
    if (!measured || !isNeverAsked(root, this.version.hints, measured)) return rules;
    return { ...rules, awareOfCovr: rules.awareOfCovr.filter((file) => !isPackageCode(file)) };
  }

  /** A trace that is written while covr adds them up would be a broken one. */
  private async idleBuild(covr: CovrSession): Promise<Installation> {
    await this.measurement;
    return covr.ready;
  }

  private repeater(installation: Installation, manner: string): Repeater {
    const counts = (problem: Problem): boolean => isTroubling(problem, this.version.rules);
    return new Repeater(this.suite, installation, counts, manner);
  }

  private evidence(measured: Measured | undefined): Map<string, Evidence> {
    const evidence = new Map<string, Evidence>();
    const { instrumented } = this;
    if (!measured?.code || !instrumented?.watched.size) return evidence;
    const { prefix } = this.suite.source;
    const statementsOf = statementFinder(measured.spansByFile, prefix);
    for (const test of instrumented.failed) {
      const watched = instrumented.watched.get(testKey(test));
      if (!watched) continue;
      const key = testKey(testFromRepositoryRoot(prefix, test));
      evidence.set(key, { ran: statementsOf(watched.ran), around: statementsOf(watched.around) });
    }
    return evidence;
  }

  private async testInstrumented(covr: CovrSession, selection: Selection): Promise<void> {
    let installation: Installation;
    try {
      installation = await covr.ready;
    } catch (error) {
      this.suite.r.signal.throwIfAborted();
      this.measurement = Promise.resolve(asFault(error));
      return;
    }
    // A failure, or code that asks about covr, will need the plain build, and a core is idle now.
    const preparePlain = (): void => void this.version.startPlainBuild();
    if (this.version.hints.awareOfCovr.length > 0) preparePlain();
    const findings = await runPass(this.suite, installation, {
      ...selection,
      attribute: true,
      onFailure: preparePlain,
    });
    this.instrumented = findings;
    this.findings = findings;
    const attributed = (measured: Measured): Measurement => ({
      measured: { ...measured, coverage: withTestFiles(measured.coverage, findings.firstRuns) },
    });
    this.measurement = covr.finish().then(attributed, asFault);
  }

  private async withPlainBuild(run: (plain: Installation) => Promise<Findings>): Promise<void> {
    try {
      this.findings = await run(await this.version.installedPlain());
    } catch (error) {
      if (!(error instanceof InstallFailure)) throw error;
      this.findings = installFindings(error, this.suite.plan);
      this.hasInstallFailed = true;
      if (this.instrumented) return;
      this.installFailure = error;
      // The failure to install says why covr could not.
      this.measurement = Promise.resolve({});
    }
  }
}
