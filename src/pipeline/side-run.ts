// Builds a side, tests it and measures it. The head and the base both go through here.
import { CoverageFault, type CovrOptions, CovrSession, type Measured } from '../build/covr.js';
import { InstallFailure } from '../build/install-failure.js';
import type { Installation } from '../build/recipe.js';
import { type Place, SCRIPTS_GROUP, type Side, type Test } from '../model.js';
import type { Plan } from '../plan/plan.js';
import { withTestFiles } from '../suite/attribution.js';
import { Confirmation } from '../suite/confirm.js';
import { doubtsAbout, hasDoubts } from '../suite/doubts.js';
import { Findings } from '../suite/findings.js';
import type { Suite } from '../suite/pass.js';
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

  async test(selection: Selection): Promise<void> {
    if (this.covr) await this.testInstrumented(this.covr, selection);
    if (this.findings) return;
    await this.withPlainBuild((plain) => runPass(this.suite, plain, selection));
  }

  /** Runs again, without covr, what covr may have changed. Nothing else may run tests meanwhile. */
  async confirm(): Promise<void> {
    const { instrumented, suite } = this;
    if (!instrumented || suite.r.signal.aborted) return;
    const doubtRules = await this.version.doubtRules();
    const doubts = doubtsAbout(instrumented, suite.plan, doubtRules);
    if (!hasDoubts(doubts)) return;
    await this.withPlainBuild((plain) => {
      return new Confirmation(suite, plain, instrumented, doubtRules).resolve(doubts);
    });
  }

  /** Undefined if the run was cancelled before its tests began. */
  async result(): Promise<SideResult | undefined> {
    const { findings, suite } = this;
    if (!findings) return undefined;
    const { measured, fault } = await this.measurement;
    // A figure without a test would only show what loading the package runs.
    const isTelling = suite.shard !== undefined || !this.isWhole || ranATest(findings.tests);
    const side = toSide(
      suite,
      await this.version.written(),
      findings,
      isTelling ? measured : undefined,
    );
    return { side, findings, fault: isTelling ? fault : undefined };
  }

  /** Runs test files again under covr. Returns the places that they reach in only one of the runs. */
  async varyingPlaces(files: string[]): Promise<Place[]> {
    const { instrumented, covr } = this;
    if (!instrumented || !covr) return [];
    return repeatForVariation(this.suite, await covr.ready, instrumented, files);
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
    const findings = await runPass(this.suite, installation, { ...selection, attribute: true });
    this.instrumented = findings;
    this.findings = findings;
    const attributed = ({ coverage, code }: Measured): Measurement => ({
      measured: { coverage: withTestFiles(coverage, findings.firstRuns), code },
    });
    this.measurement = covr.finish().then(attributed, asFault);
  }

  private async withPlainBuild(run: (plain: Installation) => Promise<Findings>): Promise<void> {
    try {
      this.findings = await run(await this.version.installedPlain());
    } catch (error) {
      if (!(error instanceof InstallFailure)) throw error;
      this.findings = this.installFindings(error);
      if (this.instrumented) return;
      this.installFailure = error;
      // The failure to install says why covr could not.
      this.measurement = Promise.resolve({});
    }
  }

  /** A package that does not install is one failed test, in the first group that would have run. */
  private installFindings({ problems }: InstallFailure): Findings {
    const findings = new Findings();
    const group = this.suite.plan.groups.find(({ skipped }) => !skipped)?.name ?? SCRIPTS_GROUP;
    const { file, line } = problems[0] ?? {};
    findings.tests.push({
      group,
      name: 'The package installs',
      kind: 'outside',
      file,
      line,
      status: 'failed',
      checks: 0,
      problems,
    });
    findings.reachAsScript(group, undefined);
    findings.cutShort.add('');
    return findings;
  }
}
