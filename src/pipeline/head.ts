// The head's tests, which give the verdict.
import type { Side } from '../model.js';
import type { Plan } from '../plan/plan.js';
import { mergeSides } from '../results/merge.js';
import { confirmWithoutCovr, needsConfirming } from '../suite/confirm.js';
import { type CovrSession, startCovr } from '../build/covr.js';
import type { Findings } from '../suite/findings.js';
import { install } from '../build/install.js';
import { toSide } from '../suite/to-side.js';
import type { Installation, Subject } from '../build/subject.js';
import { runSuite, type Selection } from '../suite/suite.js';
import { installFindings, type Outcome, runInstrumented } from './measure.js';

/** Some of the groups, measured by a covr of their own. */
interface Part {
  subject: Subject;
  session?: CovrSession;
  instrumented?: Findings;
  findings?: Findings;
  outcome?: Promise<Outcome>;
}

export interface HeadResult {
  side: Side;
  /** As covr saw it, which is how a base is measured: the first part alone, and all of it. */
  measured?: { first: Side; whole: Side };
  findings: Findings[];
  notes: string[];
}

/** The plan for the groups that `whole` runs and `fast` skips. */
function remainder(whole: Plan, fast: Plan): Plan {
  const slow = fast.groups
    .filter(({ skipped }) => skipped?.cause === 'slow')
    .map(({ name }) => name);
  const groups = whole.groups.map((group) =>
    slow.includes(group.name)
      ? group
      : { ...group, skipped: { cause: 'slow' as const, reason: '', remedy: '' } },
  );
  const jobs = whole.jobs
    .map((job) => ({ ...job, groups: job.groups.filter((name) => slow.includes(name)) }))
    .filter((job) => job.groups.length > 0);
  return {
    ...whole,
    groups,
    jobs,
    only: groups.flatMap(({ name, dir }) => (slow.includes(name) ? (dir ?? []) : [])),
  };
}

export class Head {
  private readonly parts: Part[] = [];
  private installation?: Promise<Installation>;
  installs = true;

  /** With `fastPlan`, slow groups are measured apart, so that the rest can serve as the base of pull requests that skip them. */
  constructor(
    private readonly subject: Subject,
    coverage: boolean,
    fastPlan?: Plan,
  ) {
    const slowPlan = coverage && fastPlan ? remainder(subject.plan, fastPlan) : undefined;
    const plans = fastPlan && slowPlan?.jobs.length ? [fastPlan, slowPlan] : [subject.plan];
    const spans = plans.length > 1 || subject.config.shard !== undefined;
    if (coverage) subject.progress.stage(`Installing ${subject.inspection.package} with covr`);
    for (const plan of plans) {
      this.parts.push({
        subject: { ...subject, plan },
        session: coverage ? startCovr(subject, { spans, twin: this.build }) : undefined,
      });
    }
  }

  /** The instrumented build, if coverage is measured. */
  get build(): Promise<Installation> | undefined {
    return this.parts[0]?.session?.ready;
  }

  private plain(): Promise<Installation> {
    return (this.installation ??= install(this.subject));
  }

  async run(selection: Selection): Promise<void> {
    for (const part of this.parts) {
      const measured =
        part.session && (await runInstrumented(part.subject, part.session, selection));
      if (measured?.findings) {
        Object.assign(part, { instrumented: measured.findings, ...measured });
        continue;
      }
      try {
        part.findings = await runSuite(part.subject, await this.plain(), selection);
        part.outcome = measured && Promise.resolve({ fault: measured.fault });
      } catch (error) {
        part.findings = installFindings(part.subject, error);
        this.installs = false;
      }
    }
  }

  /** Nothing else may run tests meanwhile. */
  async confirm(): Promise<void> {
    for (const part of this.parts) {
      if (
        !part.instrumented ||
        this.subject.signal.aborted ||
        !needsConfirming(part.subject, part.instrumented)
      )
        continue;
      try {
        part.findings = await confirmWithoutCovr(
          part.subject,
          part.instrumented,
          await this.plain(),
        );
      } catch (error) {
        if (error !== this.subject.signal.reason)
          part.findings = installFindings(part.subject, error);
      }
    }
  }

  async result(): Promise<HeadResult> {
    const ran = await Promise.all(
      this.parts.flatMap(({ findings, ...part }) =>
        findings
          ? [Promise.resolve(part.outcome).then((outcome) => ({ ...part, findings, outcome }))]
          : [],
      ),
    );
    const whole = (sides: Side[]): Side =>
      sides.length === 1 && sides[0] ? sides[0] : mergeSides(sides, 'shares');
    const measured = ran.flatMap(({ subject, instrumented, outcome }) =>
      instrumented && outcome?.coverage ? [toSide(subject, instrumented, outcome.coverage)] : [],
    );
    const faults = this.subject.signal.aborted
      ? []
      : ran.flatMap(({ outcome }) =>
          outcome?.fault === undefined ? [] : `Coverage was not measured: ${outcome.fault}.`,
        );
    return {
      side: whole(
        ran.map(({ subject, findings, outcome }) => toSide(subject, findings, outcome?.coverage)),
      ),
      measured:
        measured[0] && measured.length === this.parts.length
          ? { first: measured[0], whole: whole(measured) }
          : undefined,
      findings: ran.map(({ findings }) => findings),
      notes: [...faults, ...ran.flatMap(({ findings }) => [...findings.notes])],
    };
  }
}
