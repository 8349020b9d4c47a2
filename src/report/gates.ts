// The checks besides failed tests that can fail the step.
import { percent } from '../compare/coverage.js';
import { oldFailureHidesTests } from '../compare/origins.js';
import type { Parity } from '../compare/parity.js';
import { whyOldFailuresCount } from '../input/plan/nothing-ran.js';
import { type Gates, isPartial, lostMutants, mutantsWith, type Run } from '../shared/model.js';
import { placeText, plural, quote, someOf, twoDecimals } from '../shared/text/words.js';
import { countCheckNotes, howToAccept } from './check-notes.js';

export interface Counted {
  parity: Parity;
  warnings: number;
  lostLines?: number;
  lostTests?: number;
}

export interface GateFindings {
  failed: string[];
  /** Gates that could not be checked, each with the reason. */
  unchecked: string[];
}

const NO_BASE = 'there are no results from the base to compare with';
const NO_CHECK = '`results` names no output of R CMD check';

class Gatekeeper {
  readonly findings: GateFindings = { failed: [], unchecked: [] };

  constructor(
    private readonly failOn: Gates['failOn'],
    /** Set if the run has no figure for its coverage. */
    private readonly whyNoCoverage: string | undefined,
  ) {}

  allowNone(
    gate: Gates['failOn'][number],
    count: number | undefined,
    noun: string,
    whyUncounted = NO_BASE,
    remedy = '',
  ): void {
    if (!this.failOn.includes(gate)) return;
    const setting = quote(`fail-on: ${gate}`);
    if (count === undefined) {
      this.leaveUnchecked(`${setting} was not checked, because ${whyUncounted}.`);
    } else if (count > 0) {
      this.fail(`${setting} allows none, and this run has ${plural(count, noun)}.${remedy}`);
    }
  }

  demandAtLeast(
    gate: string,
    least: number | undefined,
    value: number | undefined,
    subject: string,
  ): void {
    if (least === undefined) return;
    const setting = quote(`${gate}: ${least}`);
    if (this.whyNoCoverage !== undefined) {
      this.fail(`${setting} is not met, because ${this.whyNoCoverage}.`);
      return;
    }
    if (value === undefined) return;
    const shown = twoDecimals(value);
    const shortfall = least - Number(shown);
    if (shortfall > 0) {
      this.fail(
        `${subject} is ${shown}%, which is ${twoDecimals(shortfall)} points below ${setting}.`,
      );
    }
  }

  leaveUnchecked(message: string): void {
    if (this.failOn.includes('unchecked'))
      this.fail(`${message} \`fail-on: unchecked\` makes this a failure.`);
    else this.findings.unchecked.push(message);
  }

  fail(message: string): void {
    this.findings.failed.push(message);
  }
}

function whyNoCoverage({ coverage }: Run['head'], parity: Parity): string | undefined {
  if (parity.head !== undefined) return undefined;
  return coverage ? 'the package has no lines to count' : 'coverage was not measured';
}

export const forgivesOldFailures = ({ failOn }: Gates): boolean =>
  failOn.includes('new-failures') && !failOn.includes('failures');

/** A test that did not run has not shown that the change leaves it whole. */
function checkOldFailures(run: Run, keeper: Gatekeeper): void {
  const { tests } = run.head;
  if (!oldFailureHidesTests(run) || tests.some(({ origin }) => origin === 'new')) return;
  const failure = whyOldFailuresCount(run.head);
  if (failure !== undefined) {
    keeper.fail(failure);
    return;
  }
  keeper.leaveUnchecked(
    '`fail-on: new-failures` was not checked in full, because a failure that the base has too ' +
      'kept tests from running.',
  );
}

function checkThresholds(
  { minCoverage, minPatchCoverage }: Gates,
  parity: Parity,
  keeper: Gatekeeper,
): void {
  const ofPatch = parity.patch && percent(parity.patch);
  keeper.demandAtLeast('min-coverage', minCoverage, parity.head, 'Coverage');
  keeper.demandAtLeast(
    'min-patch-coverage',
    minPatchCoverage,
    ofPatch,
    'Coverage of the new lines',
  );
  if (minPatchCoverage !== undefined && parity.head !== undefined && !parity.patch) {
    keeper.leaveUnchecked(
      '`min-patch-coverage` was not checked, because there is no base to compare with.',
    );
  }
  const uncounted = parity.patch?.uncounted ?? [];
  if (minPatchCoverage !== undefined && parity.head !== undefined && uncounted.length > 0) {
    const places = someOf(uncounted.map((range) => quote(placeText(range))));
    keeper.leaveUnchecked(
      `\`min-patch-coverage\` was not checked for the new code at ${places}, ` +
        'which covr cannot measure.',
    );
  }
}

/** For the total of several packages. `leftOut` names those that each figure lacks, if any. */
export function applyThresholds(
  { gates, head, errors }: Run,
  parity: Parity,
  leftOut: { unmeasured: string; withoutPatch: string },
): GateFindings {
  const keeper = new Gatekeeper(gates.failOn, whyNoCoverage(head, parity));
  if (errors.length > 0) return keeper.findings;
  checkThresholds(gates, parity, keeper);
  const { unmeasured, withoutPatch } = leftOut;
  if (gates.minCoverage !== undefined && unmeasured) {
    keeper.leaveUnchecked(
      `\`min-coverage\` was not checked for ${unmeasured}, where coverage was not measured.`,
    );
  }
  if (gates.minPatchCoverage !== undefined && withoutPatch) {
    keeper.leaveUnchecked(
      `\`min-patch-coverage\` was not checked for ${withoutPatch}, ` +
        'where coverage or a base is missing.',
    );
  }
  return keeper.findings;
}

/** Finding nothing proves nothing, unless all faults were tried on the whole suite. */
function checkMutants({ mutation, gates, baseUnfaithful }: Run, keeper: Gatekeeper): void {
  if (!gates.failOn.includes('lost-mutants')) return;
  const lost = lostMutants(mutation).length;
  let doubt = mutation ? mutation.reason : 'no faults were planted';
  if (baseUnfaithful) doubt ??= 'the base may have run less than it would in a job of its own';
  if (mutantsWith('lost', mutation).length > lost)
    doubt = `the group ${quote(mutation?.skippedGroup ?? '')} was skipped`;
  keeper.allowNone(
    'lost-mutants',
    lost > 0 || doubt === undefined ? lost : undefined,
    'lost fault',
    doubt,
  );
}

export function applyGates(run: Run, counted: Counted): GateFindings {
  const { parity, warnings, lostLines, lostTests } = counted;
  const { failOn } = run.gates;
  const wasMeasured = run.head.coverage !== undefined;
  const keeper = new Gatekeeper(failOn, whyNoCoverage(run.head, parity));

  keeper.allowNone('warnings', warnings, 'warning');
  keeper.allowNone('notes', countCheckNotes(run), 'NOTE', NO_CHECK, howToAccept(run));
  if (forgivesOldFailures(run.gates)) checkOldFailures(run, keeper);
  checkMutants(run, keeper);
  if (isPartial(run)) return keeper.findings;

  keeper.allowNone(
    'lost-coverage',
    lostLines,
    'lost line',
    wasMeasured ? NO_BASE : 'coverage was not measured',
  );
  if (failOn.includes('lost-coverage') && parity.base === 0 && parity.head === 0) {
    keeper.leaveUnchecked(
      '`fail-on: lost-coverage` was not checked, because covr saw no line run at either commit.',
    );
  }
  keeper.allowNone('lost-tests', lostTests, 'lost test');
  if (failOn.includes('lost-coverage') && parity.lines?.unconfirmed.length) {
    keeper.leaveUnchecked(
      '`fail-on: lost-coverage` was not checked in full: some lines did not run this time, and ' +
        'we cannot tell if they are lost.',
    );
  }
  const hasUnconfirmedTests = parity.tests?.some(({ fate }) => fate === 'unconfirmed') ?? false;
  const baseEndedEarly = (run.base?.cutShort.length ?? 0) > 0;
  if (failOn.includes('lost-tests') && (hasUnconfirmedTests || baseEndedEarly)) {
    keeper.leaveUnchecked(
      '`fail-on: lost-tests` was not checked in full, because a run ended early.',
    );
  }

  const losses = { 'lost-coverage': lostLines, 'lost-tests': lostTests };
  for (const [gate, count] of Object.entries(losses)) {
    if (!run.baseUnfaithful || count !== 0 || !failOn.some((word) => word === gate)) continue;
    keeper.leaveUnchecked(
      `${quote(`fail-on: ${gate}`)} found no loss, but we cannot be sure: the base was tested ` +
        "with this change's set-up, and may have run less than usual.",
    );
  }

  checkThresholds(run.gates, parity, keeper);
  return keeper.findings;
}
