// Several results as one run.
import { mergeCrossings, mergeSides, type Relation } from '../compare/merge-sides.js';
import { withOrigins } from '../compare/origins.js';
import { attributed, joinMutations, joinPackages, labelsOf } from '../compare/packages.js';
import { withoutUnseenCoverage } from '../compare/unseen-code.js';
import { byMeasures, groupBy, type NonEmpty, unique, uniqueBy } from '../shared/collections.js';
import {
  emptySide,
  type Gates,
  lostMutants,
  mutantsWith,
  type Mutation,
  type Problem,
  type Run,
  type Side,
  type Test,
  withFailureKey,
} from '../shared/model.js';
import { quote } from '../shared/text/words.js';
import { UserError } from '../shared/user-error.js';
import { byPackage, type Result } from './by-package.js';
import { checkShards, type SavedShard } from './shard-check.js';

export type { Result };

function highest(values: (number | undefined)[]): number | undefined {
  const given = values.filter((value) => value !== undefined);
  return given.length > 0 ? Math.max(...given) : undefined;
}

const failsOnOldFailures = ({ failOn }: Gates): boolean =>
  !failOn.includes('new-failures') && !failOn.includes('never');

/** One report's leniency must not let another's failure pass. */
function strictest(all: Gates[]): Gates {
  const failOn = unique(all.flatMap((gates) => gates.failOn));
  if (failOn.includes('new-failures') && all.some(failsOnOldFailures)) failOn.push('failures');
  const allAreLenient = all.every((gates) => gates.failOn.includes('never'));
  return {
    failOn: allAreLenient ? failOn : failOn.filter((word) => word !== 'never'),
    minCoverage: highest(all.map(({ minCoverage }) => minCoverage)),
    minPatchCoverage: highest(all.map(({ minPatchCoverage }) => minPatchCoverage)),
  };
}

/** Only heads that have a base count for coverage, so that both sides are of the same parts. */
function comparableHead({ head, base }: Run): Side {
  return base ? head : { ...head, coverage: undefined };
}

/** Without its key, a failure that is new on one system cannot match another system's base. */
function keepingNewFailures(run: Run): Run {
  const { head } = withOrigins(run);
  const unmatchable = (problem: Problem): Problem =>
    problem.level === 'error' && problem.baseMessage === undefined
      ? withFailureKey(problem, undefined)
      : problem;
  const tests = head.tests.map((test): Test =>
    test.origin === 'new' ? { ...test, problems: test.problems.map(unmatchable) } : test,
  );
  return { ...run, head: { ...head, tests } };
}

/** One job may find a loss that another has not the time or the system for. */
function mostTelling(mutations: Mutation[]): Mutation | undefined {
  const byTelling = byMeasures<Mutation>(
    (own) => -lostMutants(own).length,
    (own) => -mutantsWith('lost', own).length,
    (own) => -(own.total ?? -1),
    (own) => -own.mutants.length,
  );
  return mutations.toSorted(byTelling)[0];
}

function combine(runs: NonEmpty<Run>, relation: Relation): Run {
  if (runs.length === 1) return { ...runs[0], shard: undefined };
  const bases = runs.flatMap(({ base }) => base ?? []);
  const hasWholeBase = relation === 'repeats' ? bases.length > 0 : bases.length === runs.length;
  const judged = relation === 'repeats' ? runs.map(keepingNewFailures) : runs;
  const heads = judged.map((run) => (hasWholeBase ? comparableHead(run) : run.head));
  const leading = runs.find(({ base }) => base) ?? runs[0];
  const samples = runs.flatMap((run) => run.baseSample ?? []);
  const fileSeconds = runs.flatMap((run) => run.fileSeconds ?? []);
  const varying = runs.flatMap((run) => run.varying ?? []);
  const unshown = runs.flatMap((run) => run.unshown ?? []);
  const unfaithful = unique(runs.flatMap((run) => run.baseUnfaithful ?? []));
  const asides = uniqueBy(
    runs.flatMap((run) => run.asides ?? []),
    ({ text }) => text,
  );
  const waits = unique(runs.flatMap((run) => run.waits ?? []));
  return {
    ...leading,
    directory: runs.find(({ directory }) => directory !== undefined)?.directory,
    packageName: runs.find(({ packageName }) => packageName)?.packageName,
    shard: undefined,
    gates: strictest(runs.map(({ gates }) => gates)),
    head: mergeSides(heads, relation),
    base: hasWholeBase ? mergeSides(bases, relation) : undefined,
    errors: unique(runs.flatMap(({ errors }) => errors)),
    notes: unique(runs.flatMap(({ notes }) => notes)),
    asides: asides.length > 0 ? asides : undefined,
    unshown: unshown.length > 0 ? uniqueBy(unshown, ({ file }) => file) : undefined,
    crossing: mergeCrossings(
      runs.map(({ crossing }) => crossing),
      relation,
    ),
    mutation: mostTelling(runs.flatMap(({ mutation }) => mutation ?? [])),
    baseSample: samples.length > 0 ? samples : undefined,
    baseWritten: runs.find(({ baseWritten }) => baseWritten)?.baseWritten,
    baseUnfaithful: unfaithful.length > 0 ? unfaithful : undefined,
    wasCancelled: runs.some(({ wasCancelled }) => wasCancelled) || undefined,
    isTimedUnderCovr: runs.some(({ isTimedUnderCovr }) => isTimedUnderCovr) || undefined,
    waits: waits.length > 0 ? waits : undefined,
    retries: highest(runs.map(({ retries }) => retries)),
    varying: varying.length > 0 ? varying : undefined,
    fileSeconds: fileSeconds.length > 0 ? fileSeconds : undefined,
    hasCheck: runs.some(({ hasCheck }) => hasCheck) || undefined,
    hasSnapshotPatch: runs.some(({ hasSnapshotPatch }) => hasSnapshotPatch),
  };
}

function shardsAmong(results: Result[]): SavedShard[] {
  return results.flatMap(({ source, run }) => (run.shard ? [{ ...run.shard, source }] : []));
}

function checkOneCommit(results: Result[]): void {
  const commitOf = ({ run }: Result): string | undefined => run.commits.tested;
  const [first, other] = uniqueBy(results.filter(commitOf), commitOf);
  if (!first || !other) return;
  throw new UserError(
    `${quote(first.source)} and ${quote(other.source)} are from different commits. ` +
      'Give `results` the reports of one commit.',
  );
}

function mergePackage(results: NonEmpty<Result>, label?: string): Run {
  checkShards(shardsAmong(results), label);
  const runs = results.map(({ run }) => run);
  const byKind = groupBy(runs, ({ shard }) => (shard ? 'shard' : 'whole'));
  const shards = byKind.get('shard');
  const wholes = byKind.get('whole') ?? [];
  if (!shards) return combine(runs as NonEmpty<Run>, 'repeats');
  return combine([withoutUnseenCoverage(combine(shards, 'shares')), ...wholes], 'repeats');
}

/** `earlier` are merged reports that were taken apart. Their own notes and thresholds stay. */
function ofPackages(packages: NonEmpty<Run>, earlier: Run[]): Run {
  const { failOn } = strictest(packages.map(({ gates }) => gates));
  const ofEach = attributed(
    packages.map(({ errors }) => errors),
    labelsOf(packages),
  );
  // Comparisons stay with each package, so only facts that add up are taken from this.
  const together = combine(
    packages.map((run) => ({ ...run, head: emptySide(), base: undefined })) as NonEmpty<Run>,
    'shares',
  );
  return {
    ...together,
    commits: (packages.find(({ commits }) => commits.base) ?? together).commits,
    directory: undefined,
    packageName: undefined,
    baseSample: undefined,
    baseWritten: undefined,
    baseUnfaithful: undefined,
    // A package that was not crossed takes nothing from the others' findings.
    crossing: mergeCrossings(
      packages.map(({ crossing }) => crossing),
      'repeats',
    ),
    mutation: joinMutations(packages),
    ...joinPackages(packages),
    // The patch is of all packages, and the advice on it is given once.
    packages: packages.map((run) => ({ ...run, hasSnapshotPatch: false })),
    gates: { ...strictest(earlier.map(({ gates }) => gates)), failOn },
    errors: unique([...earlier.flatMap(({ errors }) => errors), ...ofEach]),
    notes: unique(earlier.flatMap(({ notes }) => notes)),
  };
}

export function mergeResults(results: NonEmpty<Result>): Run {
  checkOneCommit(results);
  const groups = byPackage(results);
  const labels = groups.length > 1 ? labelsOf(groups.map(([{ run }]) => run)) : [];
  const packages = groups.map((own, index) => mergePackage(own, labels[index])) as NonEmpty<Run>;
  if (packages.length === 1) return packages[0];
  return ofPackages(
    packages,
    results.map(({ run }) => run).filter((run) => run.packages),
  );
}
