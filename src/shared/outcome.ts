// What the steps of a run have found, ready to be judged and published.
import type { Run } from './model.js';

/** The files of the commit that was tested. */
export interface Checkout {
  root: string;
  /** If it is set, no other file may be shown. */
  tracked?: Set<string>;
  /** Where the files are as they were tested, if the checkout may have changed since. */
  takenRoot?: string;
}

export interface Outcome {
  run: Run;
  /** Where its paths start. */
  root: string;
  checkout?: Checkout;
  /** By path, the source that the page may show. */
  texts?: Map<string, string>;
  /** The verdict is settled. Only experiments are left, so a cancellation takes nothing from it. */
  isComplete?: boolean;
  /** The saved runs that it was merged from. */
  parts?: Run[];
  /** It may be in any encoding, and is held as Latin-1, which keeps every byte. */
  snapshotPatch?: string;
}

/** What one step has found. */
export type Findings = Partial<Run> & Partial<Omit<Outcome, 'run'>>;

/** Each step's findings are handed over at once, so that they stand if a later step fails. */
export type Steps = AsyncGenerator<Findings, void>;

/** Notes, asides and errors add up. Any other field takes the place of the earlier one. */
export function withFindings(outcome: Outcome, findings: Findings): Outcome {
  const { run: earlier, ...besideRun } = outcome;
  const { root, checkout, texts, isComplete, parts, snapshotPatch, ...facts } = {
    ...besideRun,
    ...findings,
  };
  const asides = [...(earlier.asides ?? []), ...(facts.asides ?? [])];
  const run = {
    ...earlier,
    ...facts,
    errors: [...earlier.errors, ...(facts.errors ?? [])],
    notes: [...earlier.notes, ...(facts.notes ?? [])],
    asides: asides.length > 0 ? asides : undefined,
    hasSnapshotPatch: snapshotPatch !== undefined,
  };
  return { run, root, checkout, texts, isComplete, parts, snapshotPatch };
}
