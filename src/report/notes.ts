// Notes that follow from a run's facts, beside those that it stores.
import { type Aside, hasFailed, isPartial, type Run } from '../shared/model.js';
import { plural, quote } from '../shared/text/words.js';
import { isTrustAtStake, unfaithfulNotes } from './triage.js';

function coverageNote(run: Run, figure: number | undefined): string | undefined {
  if (!run.head.coverage) return undefined;
  if (isPartial(run)) {
    return (
      'This is one shard of the tests. Coverage and lost tests are reported, and their gates ' +
      'checked, once `results` has merged all shards.'
    );
  }
  if (figure !== undefined) return undefined;
  const hasCountableCode = run.head.code?.some(
    ({ routines, mayExclude }) => routines.length > 0 && !mayExclude,
  );
  if (!hasCountableCode) return 'covr found no lines to count in this package.';
  return (
    "covr counted none of the package's functions. " +
    'That happens to a package that covr itself loads, such as R6.'
  );
}

/** A terminal puts the patch's real path into this. */
export const APPLY_PATCH = 'git apply snapshots.patch';

function snapshotAdvice({ isFromTerminal }: Run): string {
  const advice = `To accept the new snapshots, run ${quote(APPLY_PATCH)} at the repository's root.`;
  return isFromTerminal ? advice : `${advice} The patch is in \`report-dir\`.`;
}

/** Whether the only snapshots that differ do so at the base too. */
function hasOnlyOldSnapshots({ head }: Run): boolean {
  const problems = head.tests.flatMap((test) => test.problems);
  const ofSnapshots = problems.filter(({ message }) => /snapshot/i.test(message));
  return ofSnapshots.length > 0 && ofSnapshots.every(({ isOld }) => isOld);
}

export function ownNotes(run: Run, coverage: number | undefined, isForgiven: boolean): string[] {
  const notes: string[] = [];
  if (isForgiven)
    notes.push('The run passes in spite of its failures, because of `fail-on: never`.');
  const onCoverage = coverageNote(run, coverage);
  if (onCoverage !== undefined) notes.push(onCoverage);
  if (run.hasSnapshotPatch && !hasOnlyOldSnapshots(run)) notes.push(snapshotAdvice(run));
  return notes;
}

/** Notes on what the change did not cause, which are folded away. */
export function notesOnBase(run: Run, coverage: number | undefined): string[] {
  const notes = isTrustAtStake(run) ? [] : unfaithfulNotes(run);
  const failedAtBase = (run.base?.tests ?? []).filter(hasFailed).length;
  if (failedAtBase > 0 && run.base?.coverage && coverage !== undefined && run.changes?.length) {
    notes.push(
      `${plural(failedAtBase, 'test')} failed at the base, so the base's coverage may be too low.`,
    );
  }
  if (run.hasSnapshotPatch && hasOnlyOldSnapshots(run)) notes.push(snapshotAdvice(run));
  return notes;
}

/** Without a base, any failure may be new. */
const explainsNewFailure = ({ explainsFailure }: Aside, { head }: Run): boolean =>
  explainsFailure === true && head.tests.some((test) => hasFailed(test) && test.origin !== 'old');

export function asidesOf(run: Run): Record<'open' | 'folded', string[]> {
  const textsOf = (isOpen: boolean): string[] =>
    (run.asides ?? [])
      .filter((own) => explainsNewFailure(own, run) === isOpen)
      .map(({ text }) => text);
  return { open: textsOf(true), folded: textsOf(false) };
}
