// The checks besides failed tests that can fail the step.
import type { Run } from '../model.js';
import { percent } from '../parity/coverage.js';
import { isPartial, type Parity } from '../parity/parity.js';
import { plural, quote, twoDecimals } from '../text/words.js';

export interface Measured {
  parity: Parity;
  warnings: number;
  lostLines?: number;
  lostTests?: number;
}

export function applyGates(
  run: Run,
  { parity, warnings, lostLines, lostTests }: Measured,
): { failed: string[]; notes: string[] } {
  const { failOn, minCoverage, minPatchCoverage } = run.gates;
  const failed: string[] = [];
  const notes: string[] = [];
  const none = (gate: (typeof failOn)[number], count: number | undefined, noun: string): void => {
    if (!failOn.includes(gate)) return;
    if (count === undefined)
      notes.push(
        `${quote(`fail-on: ${gate}`)} was not checked, because there is no measured base to compare with.`,
      );
    else if (count > 0)
      failed.push(
        `${quote(`fail-on: ${gate}`)} allows none, and this run has ${plural(count, noun)}.`,
      );
  };
  const atLeast = (
    gate: string,
    least: number | undefined,
    value: number | undefined,
    what: string,
  ): void => {
    if (least === undefined) return;
    const shown = twoDecimals(value ?? 0);
    if (parity.head === undefined) {
      failed.push(
        `${quote(`${gate}: ${least}`)} is not met, because ${run.head.coverage ? 'the package has no lines to count' : 'coverage was not measured'}.`,
      );
    } else if (value !== undefined && Number(shown) < least) {
      failed.push(
        `${what} is ${shown}%, which is ${twoDecimals(least - Number(shown))} points below ${quote(`${gate}: ${least}`)}.`,
      );
    }
  };

  none('warnings', warnings, 'warning');
  if (isPartial(run)) return { failed, notes };
  none('lost-coverage', lostLines, 'lost line');
  none('lost-tests', lostTests, 'lost test');
  if (failOn.includes('lost-coverage') && parity.lines?.unconfirmed.length)
    notes.push('`fail-on: lost-coverage` does not count unconfirmed lines.');
  atLeast('min-coverage', minCoverage, parity.head, 'Coverage');
  atLeast(
    'min-patch-coverage',
    minPatchCoverage,
    parity.patch && percent(parity.patch),
    'Coverage of the new lines',
  );
  if (minPatchCoverage !== undefined && parity.head !== undefined && !parity.patch) {
    notes.push('`min-patch-coverage` was not checked, because there is no base to compare with.');
  }
  return { failed, notes };
}
