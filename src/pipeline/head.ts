// The head's tests, which give the verdict.
import type { Installation } from '../build/recipe.js';
import type { Store } from '../cache/store.js';
import type { Place, Side } from '../model.js';
import type { Evidence } from '../parity/lines/changed-code.js';
import type { Plan } from '../plan/plan.js';
import { slowPart } from '../plan/slow-part.js';
import { mergeSides } from '../results/merge-sides.js';
import type { Selection } from '../suite/run-pass.js';
import { type SideResult, SideRun } from './side-run.js';
import type { Version } from './version.js';

export interface HeadResult {
  side: Side;
  notes: string[];
  /** Why coverage was not measured. */
  faults: string[];
  fileSeconds: Map<string, number>;
  snapshots: Map<string, Buffer>;
  evidence: Map<string, Evidence>;
}

function joined(sides: Side[]): Side {
  const [only] = sides;
  return only && sides.length === 1 ? only : mergeSides(sides, 'shares');
}

function plansOfParts(whole: Plan, fast: Plan | undefined): Plan[] {
  if (!fast) return [whole];
  const slow = slowPart(whole, fast);
  return slow.jobs.length > 0 ? [fast, slow] : [whole];
}

export class Head {
  private readonly parts: SideRun[] = [];
  private results: SideResult[] = [];

  /**
   * With `fastPlan`, slow groups are measured apart,
   * so that the rest can serve as the base of pull requests that skip them.
   */
  constructor(
    private readonly version: Version,
    coverage: boolean,
    private readonly fastPlan?: Plan,
  ) {
    const { plan, shard, progress, source } = version.suite;
    const plans = coverage ? plansOfParts(plan, fastPlan) : [plan];
    const spans = plans.length > 1 || shard !== undefined;
    if (coverage) progress.stage(`Installing ${source.name} with covr`);
    for (const part of plans) {
      const covrOptions = coverage
        ? { spans, sameSourcesBuild: this.instrumentedBuild }
        : undefined;
      this.parts.push(new SideRun(version, part, covrOptions));
    }
  }

  get instrumentedBuild(): Promise<Installation> | undefined {
    return this.parts[0]?.instrumentedBuild;
  }

  get installs(): boolean {
    return this.parts.every(({ installFailure }) => !installFailure);
  }

  get hasFailures(): boolean {
    return this.parts.some(({ hasFailures }) => hasFailures);
  }

  async test(selection: Selection): Promise<void> {
    for (const part of this.parts) await part.test(selection);
  }

  async confirm(retries: number): Promise<void> {
    for (const part of this.parts) {
      await part.confirm();
      await part.retry(retries);
    }
  }

  async result(): Promise<HeadResult> {
    const results = await Promise.all(this.parts.map((part) => part.result()));
    this.results = results.filter((result) => result !== undefined);
    const findings = this.results.map((result) => result.findings);
    return {
      side: joined(this.results.map(({ side }) => side)),
      notes: findings.flatMap(({ notes }) => [...notes]),
      faults: this.results.flatMap(({ fault }) => fault ?? []),
      fileSeconds: new Map(findings.flatMap(({ fileSeconds }) => [...fileSeconds])),
      evidence: new Map(this.results.flatMap(({ evidence }) => [...evidence])),
      snapshots: new Map(findings.flatMap(({ snapshots }) => [...snapshots])),
    };
  }

  async varyingPlaces(files: string[]): Promise<Place[]> {
    const places: Place[] = [];
    for (const part of this.parts) places.push(...(await part.varyingPlaces(files)));
    return places;
  }

  /** Leaves the measurement for pull requests that skip slow groups, and for those that do not. */
  keepAsBase(store: Store): void {
    const measured = this.results.map(({ side }) => side).filter(({ coverage }) => coverage);
    const [fast] = measured;
    if (!fast || measured.length < this.parts.length) return;
    if (this.fastPlan) store.keep(this.version.keyParts(this.fastPlan), fast);
    store.keep(this.version.keyParts(), joined(measured));
  }
}
