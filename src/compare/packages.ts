// Several packages of one repository in one run. Each is compared with its own base only.
import { posix } from 'node:path';
import { groupBy, keyOf, type NonEmpty, sum, unique, uniqueBy } from '../shared/collections.js';
import type { Change, Mutation, Problem, Run, Side } from '../shared/model.js';
import { listOf, quote } from '../shared/text/words.js';
import { percent, tally } from './coverage.js';
import { mergeSides } from './merge-sides.js';
import type { Parity } from './parity.js';
import type { OtherRuns } from './tests/tests.js';

/** A package's name, or else its directory, which also tells two of one name apart. */
export function labelsOf(packages: Run[]): string[] {
  const byName = groupBy(packages, ({ packageName }) => packageName);
  return packages.map(({ packageName, directory, name }) => {
    if (packageName !== undefined && byName.get(packageName)?.length === 1) return packageName;
    return directory === undefined ? name : posix.normalize(directory);
  });
}

/** Keeps the groups of two sides apart, and says whose a problem is that has no file. */
export function labelled(side: Side, label: string): Side {
  const inGroup = <T extends { group: string }>(item: T): T => ({
    ...item,
    group: `${label}/${item.group}`,
  });
  const named = (problem: Problem): Problem =>
    problem.file === undefined ? { ...problem, message: `${label}: ${problem.message}` } : problem;
  return {
    ...side,
    groups: side.groups.map((group) => ({ ...group, name: `${label}/${group.name}` })),
    tests: side.tests.map(inGroup),
    problems: side.problems.map(named),
  };
}

/** `messages` has a list for each package. What all of them say needs no name. */
export function attributed(messages: string[][], labels: string[]): string[] {
  const said = labels.flatMap((label, index) =>
    unique(messages[index] ?? []).map((message) => ({ label, message })),
  );
  return [...groupBy(said, ({ message }) => message)].map(([message, sayers]) => {
    if (sayers.length === labels.length) return message;
    return `${listOf(sayers.map(({ label }) => quote(label)))}: ${message}`;
  });
}

/** What was read from the source serves only comparisons, and stays with each package. */
function joinSides(sides: Side[], labels: string[]): Side {
  const apart = sides.map((side, index) => labelled(side, labels[index] ?? ''));
  // No two have a group in common, and `shares` would drop the coverage if one had none.
  const joined = mergeSides(apart, 'repeats');
  return { ...joined, definitions: [], looseCode: undefined, packageNames: undefined };
}

const joinChanges = (changes: Change[]): Change[] =>
  uniqueBy(changes, ({ from, to }) => keyOf(from, to));

/** The fields that show the packages together. Totals of the base need the base of each. */
export function joinPackages(packages: NonEmpty<Run>): Partial<Run> & Pick<Run, 'head'> {
  const labels = labelsOf(packages);
  const heads = packages.map(({ head }) => head);
  const bases = packages.flatMap(({ base }) => base ?? []);
  const hasChanges = packages.some(({ changes }) => changes);
  return {
    packages,
    head: joinSides(heads, labels),
    base: bases.length === packages.length ? joinSides(bases, labels) : undefined,
    changes: hasChanges ? joinChanges(packages.flatMap(({ changes }) => changes ?? [])) : undefined,
    toHead: joinChanges(packages.flatMap(({ toHead }) => toHead)),
  };
}

function joinTestComparisons(parities: Parity[]): Partial<Parity> {
  const compared = parities.filter(({ tests }) => tests);
  if (compared.length === 0) return {};
  const total = (field: keyof OtherRuns): number =>
    sum(compared.map(({ otherRuns }) => otherRuns?.[field] ?? 0));
  return {
    tests: compared.flatMap(({ tests }) => tests ?? []),
    newTests: compared.flatMap(({ newTests }) => newTests ?? []),
    edited: compared.flatMap(({ edited }) => edited ?? []),
    unrun: compared.flatMap(({ unrun }) => unrun ?? []),
    rewrites: compared.flatMap(({ rewrites }) => rewrites ?? []),
    otherRuns: {
      derived: total('derived'),
      moreRounds: total('moreRounds'),
      fewerRounds: total('fewerRounds'),
      revived: total('revived'),
      unknownAtBase: total('unknownAtBase'),
    },
  };
}

function joinLines(parities: Parity[]): Parity['lines'] {
  const all = parities.flatMap(({ lines }) => lines ?? []);
  if (all.length === 0) return undefined;
  const doubtful = all.filter(({ unconfirmed }) => unconfirmed.length > 0);
  const doubts = unique(doubtful.flatMap(({ doubt }) => doubt ?? []));
  return {
    lost: all.flatMap(({ lost }) => lost),
    gained: sum(all.map(({ gained }) => gained)),
    excluded: all.flatMap(({ excluded }) => excluded),
    unconfirmed: all.flatMap(({ unconfirmed }) => unconfirmed),
    varying: all.flatMap(({ varying }) => varying),
    doubt: doubts.length > 0 ? listOf(doubts) : undefined,
  };
}

function joinPatches(parities: Parity[]): Parity['patch'] {
  const all = parities.flatMap(({ patch }) => patch ?? []);
  if (all.length === 0) return undefined;
  return {
    run: sum(all.map(({ run }) => run)),
    total: sum(all.map(({ total }) => total)),
    idle: all.flatMap(({ idle }) => idle),
    unrunFunctions: all.flatMap(({ unrunFunctions }) => unrunFunctions),
    uncounted: all.flatMap(({ uncounted }) => uncounted),
    excluded: all.flatMap(({ excluded }) => excluded),
  };
}

/** Both percentages are of the same packages: those whose head was measured. */
export function joinParities(parts: { run: Run; parity: Parity }[]): Parity {
  const parities = parts.map(({ parity }) => parity);
  const measured = parts.map(({ run }) => run).filter(({ head }) => head.coverage);
  const percentOf = (sides: (Side | undefined)[]): number | undefined =>
    sides.every((side) => side?.coverage)
      ? percent(tally(sides.flatMap((side) => side?.coverage ?? [])))
      : undefined;
  return {
    head: percentOf(measured.map(({ head }) => head)),
    base: percentOf(measured.map(({ base }) => base)),
    files: parities.flatMap(({ files }) => files),
    patch: joinPatches(parities),
    lines: joinLines(parities),
    ...joinTestComparisons(parities),
  };
}

/** Each package's gate goes by its own faults. This is only what is shown. */
export function joinMutations(packages: Run[]): Mutation | undefined {
  const all = packages.flatMap(({ mutation }) => mutation ?? []);
  if (all.length === 0) return undefined;
  const totals = all.flatMap(({ total }) => total ?? []);
  const mutants = all.flatMap((own) =>
    own.mutants.filter(({ outcome }) => outcome !== 'lost' || own.skippedGroup === undefined),
  );
  return {
    mutants,
    total: totals.length > 0 ? sum(totals) : undefined,
    reason: all.find(({ reason }) => reason)?.reason,
  };
}
