// Several results as one run.
import { groupBy, keyOf, sum, unique, uniqueBy } from '../collections.js';
import type { Gates, Group, Problem, Run, Side, Test } from '../model.js';
import { mergeCoverage } from '../parity/coverage.js';
import { listOf, quote } from '../text/words.js';
import { UserError } from '../user-error.js';

/** `source` is where it was read from. */
export interface Result {
  source: string;
  run: Run;
}

/** `shares` ran different tests of one suite. `repeats` may each have run the same ones. */
export type Relation = 'shares' | 'repeats';

const SEVERITY = { skipped: 0, passed: 1, failed: 2 };

// A log and a live run word one failure differently, so its place is what identifies it.
const problemKey = ({ level, file, line, title, message }: Problem): string =>
  keyOf(level, file, line, ...(line === undefined ? [title, message] : []));

function mergeTests(sides: Side[], relation: Relation): Test[] {
  const numbered = sides.flatMap(({ tests }, side) => {
    const seen = new Map<string, number>();
    return tests.map((test) => {
      const key = keyOf(test.group, test.file, test.name, test.kind === 'outside' && test.line);
      seen.set(key, (seen.get(key) ?? 0) + 1);
      // Every shard meets a broken helper, and it is still one failure.
      return {
        test,
        side,
        key: keyOf(key, seen.get(key), relation === 'shares' && test.kind !== 'outside' && side),
      };
    });
  });
  return [...groupBy(numbered, ({ key }) => key).values()].map((same) => {
    const { test, side } = same.reduce((worst, other) =>
      SEVERITY[other.test.status] > SEVERITY[worst.test.status] ? other : worst,
    );
    const known = new Set(test.problems.map(problemKey));
    const others = same
      .filter((other) => other.side !== side)
      .flatMap((other) => other.test.problems)
      .filter((problem) => !known.has(problemKey(problem)));
    return { ...test, problems: [...test.problems, ...uniqueBy(others, problemKey)] };
  });
}

function mergeGroups(sides: Side[], relation: Relation): Group[] {
  return [
    ...groupBy(
      sides.flatMap(({ groups }) => groups),
      ({ name }) => name,
    ).values(),
  ].map((same) => {
    const ran = same.filter(({ skipped }) => !skipped);
    const passes = ran.map(({ unlistedPasses }) => unlistedPasses ?? 0);
    // A run that names its passes has those of any log among them.
    const listed =
      relation === 'repeats' && ran.some(({ unlistedPasses }) => unlistedPasses === undefined);
    const unlistedPasses =
      listed || !ran.some((group) => group.unlistedPasses !== undefined)
        ? undefined
        : relation === 'shares'
          ? sum(passes)
          : Math.max(...passes);
    return {
      ...(ran[0] ?? same[0]),
      scripts: unique(same.flatMap(({ scripts }) => scripts)),
      seconds: sum(same.map(({ seconds }) => seconds)),
      unlistedPasses,
    };
  });
}

export function mergeSides(sides: Side[], relation: Relation): Side {
  const measured = sides.flatMap(({ coverage }) => (coverage ? [coverage] : []));
  const complete =
    measured.length > 0 && (relation === 'repeats' || measured.length === sides.length);
  return {
    groups: mergeGroups(sides, relation),
    tests: mergeTests(sides, relation),
    problems: uniqueBy(
      sides.flatMap(({ problems }) => problems),
      ({ level, file, line, title, message }) => keyOf(level, file, line, title, message),
    ),
    definitions: uniqueBy(
      sides.flatMap(({ definitions }) => definitions),
      ({ file, line, body }) => keyOf(file, line, body),
    ),
    coverage: complete ? mergeCoverage(measured) : undefined,
    cutShort: unique(sides.flatMap(({ cutShort }) => cutShort)),
  };
}

/** One report's leniency must not let another's failure pass. */
function strictest(all: Gates[]): Gates {
  const highest = (values: (number | undefined)[]): number | undefined =>
    values.filter((value) => value !== undefined).sort((a, b) => b - a)[0];
  const failOn = unique(all.flatMap((gates) => gates.failOn));
  return {
    failOn: all.every((gates) => gates.failOn.includes('never'))
      ? failOn
      : failOn.filter((word) => word !== 'never'),
    minCoverage: highest(all.map(({ minCoverage }) => minCoverage)),
    minPatchCoverage: highest(all.map(({ minPatchCoverage }) => minPatchCoverage)),
  };
}

function combine(runs: [Run, ...Run[]], relation: Relation): Run {
  if (runs.length === 1) return { ...runs[0], shard: undefined };
  const compared = runs.filter(({ base }) => base);
  const usable = relation === 'repeats' ? compared.length > 0 : compared.length === runs.length;
  // Only heads that have a base count for coverage, so that both sides are made of the same parts.
  const heads = runs.map(({ head, base }) =>
    usable && !base ? { ...head, coverage: undefined } : head,
  );
  return {
    ...(compared[0] ?? runs[0]),
    shard: undefined,
    gates: strictest(runs.map(({ gates }) => gates)),
    head: mergeSides(heads, relation),
    base: usable
      ? mergeSides(
          compared.flatMap(({ base }) => base ?? []),
          relation,
        )
      : undefined,
    errors: unique(runs.flatMap(({ errors }) => errors)),
    notes: unique(runs.flatMap(({ notes }) => notes)),
    hasSnapshotPatch: runs.some(({ hasSnapshotPatch }) => hasSnapshotPatch),
  };
}

function checkShards(shards: [Result, ...Result[]]): void {
  const label = ({ run: { shard } }: Result): string => `${shard?.index}/${shard?.total}`;
  const [[first] = shards] = [...groupBy(shards, ({ run }) => run.shard?.suite).values()].sort(
    (a, b) => b.length - a.length,
  );
  const { suite, total = 0 } = first.run.shard ?? {};
  const foreign = shards.find(
    ({ run: { shard } }) => shard?.suite !== suite || shard?.total !== total || shard.index > total,
  );
  if (foreign) {
    throw new UserError(
      `Shard ${label(foreign)} in ${quote(foreign.source)} does not belong with shard ${label(first)} in ${quote(first.source)}: ` +
        'its commit, number of shards, groups or filter differ. Merge the shards of one run only.',
    );
  }
  for (const [name, same] of groupBy(shards, label)) {
    if (same.length > 1)
      throw new UserError(
        `Shard ${name} is there more than once, in ${listOf(same.map(({ source }) => quote(source)))}. Give \`results\` each shard once.`,
      );
  }
  const missing = Array.from({ length: total }, (_, index) => `${index + 1}/${total}`).filter(
    (name) => !shards.some((shard) => label(shard) === name),
  );
  if (missing.length > 0) {
    throw new UserError(
      `${missing.length === 1 ? 'Shard' : 'Shards'} ${listOf(missing)} ${missing.length === 1 ? 'is' : 'are'} missing from \`results\`. ` +
        'Upload `report-dir` from every shard, with `if: ${{ !cancelled() }}`, and download them all.',
    );
  }
}

export function mergeResults(results: [Result, ...Result[]]): Run {
  const kinds = groupBy(results, ({ run }) => run.shard !== undefined);
  const shards = kinds.get(true);
  if (shards) checkShards(shards);
  const [first, other] = uniqueBy(
    results.filter(({ run }) => run.commits.tested),
    ({ run }) => run.commits.tested,
  );
  if (first && other)
    throw new UserError(
      `${quote(first.source)} and ${quote(other.source)} are from different commits. Give \`results\` the reports of one commit.`,
    );
  const runsOf = (list: Result[]): [Run, ...Run[]] => list.map(({ run }) => run) as [Run, ...Run[]];
  const wholes = [
    ...(shards ? [combine(runsOf(shards), 'shares')] : []),
    ...runsOf(kinds.get(false) ?? []),
  ];
  return combine(wholes as [Run, ...Run[]], 'repeats');
}
