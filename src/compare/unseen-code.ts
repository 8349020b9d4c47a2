// In a project, a figure of 0% could as well mean that covr did not see its files being loaded.
import type { FileCoverage, Run, Side } from '../shared/model.js';

export const NO_FUNCTION_RAN =
  "the tests ran no function of the project's own R files, as far as covr saw. covr sees a " +
  'file only if the tests load it by a relative path, in an R process that ends normally';

/** A line has no hits if only a part of it ran, so the spans are asked too. */
export function hasNoHits(coverage: FileCoverage[] | undefined): boolean {
  const counters = coverage?.flatMap(({ rows, spans = [] }) => [...rows, ...spans]);
  return counters?.every((counter) => counter.at(-1) === 0) ?? false;
}

const unmeasured = (side: Side): Side => ({ ...side, coverage: undefined, code: undefined });

/** One shard may rightly run no function, so shards are judged once they are merged. */
export function withoutUnseenCoverage(run: Run): Run {
  const { head, base, notes, packageName } = run;
  if (packageName !== undefined) return run;
  const isHeadUnseen = hasNoHits(head.coverage);
  const isBaseUnseen = hasNoHits(base?.coverage);
  return {
    ...run,
    head: isHeadUnseen ? unmeasured(head) : head,
    base: base && isBaseUnseen ? unmeasured(base) : base,
    notes: [
      ...notes,
      ...(isHeadUnseen ? [`Coverage was not measured: ${NO_FUNCTION_RAN}.`] : []),
      ...(isBaseUnseen ? [`The base's coverage was not measured: ${NO_FUNCTION_RAN}.`] : []),
    ],
  };
}
