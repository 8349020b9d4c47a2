// Runs one side's tests, with coverage if it is wanted.
import { type FileCoverage, SCRIPTS_GROUP } from '../model.js';
import { CoverageFault, type CovrSession, withTestFiles } from '../build/covr.js';
import { Findings } from '../suite/findings.js';
import { InstallFailure } from '../build/install.js';
import type { Installation, Subject } from '../build/subject.js';
import { runSuite, type Selection } from '../suite/suite.js';

export type Outcome =
  { coverage: FileCoverage[]; fault?: never } | { coverage?: never; fault: string };

export interface Measurement {
  findings: Findings;
  /** covr adds up its traces while the next tests run. */
  outcome: Promise<Outcome>;
}

function asFault(error: unknown): Outcome {
  if (error instanceof CoverageFault) return { fault: error.message };
  throw error;
}

/** Without `findings` if covr could not install the package. */
export async function runInstrumented(
  subject: Subject,
  session: CovrSession,
  selection: Selection,
): Promise<Measurement | { findings?: never; fault: string }> {
  let installation: Installation;
  try {
    installation = await session.ready;
  } catch (error) {
    subject.signal.throwIfAborted();
    return { fault: asFault(error).fault ?? '' };
  }
  const findings = await runSuite(subject, installation, selection);
  return {
    findings,
    outcome: session
      .finish()
      .then((coverage) => ({ coverage: withTestFiles(coverage, findings.firstRuns) }), asFault),
  };
}

/** A package that does not install is one failed test, in the first group that would have run. */
export function installFindings({ plan }: Subject, error: unknown): Findings {
  if (!(error instanceof InstallFailure)) throw error;
  const findings = new Findings();
  const group = plan.groups.find(({ skipped }) => !skipped)?.name ?? SCRIPTS_GROUP;
  const { file, line } = error.problems[0] ?? {};
  findings.tests.push({
    group,
    name: 'The package installs',
    kind: 'outside',
    file,
    line,
    status: 'failed',
    checks: 0,
    problems: error.problems,
  });
  findings.reach(group, undefined, { found: 1, matched: 1 });
  findings.cutShort.add('');
  return findings;
}
