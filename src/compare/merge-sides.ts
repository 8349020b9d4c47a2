// The tests, groups and coverage of several sides as one.
import { groupsOf, keyOf, type NonEmpty, sum, unique, uniqueBy } from '../shared/collections.js';
import {
  type CrossedTest,
  type Crossing,
  type FileCoverage,
  type Group,
  type Problem,
  showsOtherBehaviour,
  type Side,
  type Test,
} from '../shared/model.js';
import { mergeCode, mergeCoverage } from './merge-coverage.js';

/** `shares` ran different tests of one suite. `repeats` may each have run the same ones. */
export type Relation = 'shares' | 'repeats';

const SEVERITY = { skipped: 0, passed: 1, failed: 2 };

/** One side's result for a test. Those with the same key are of the same test. */
interface Sighting {
  test: Test;
  sideIndex: number;
  key: string;
}

/** One report's acceptance of a NOTE must not stand for another's. */
function wordingKey({ level, file, line, title, message, isAccepted }: Problem): string {
  return keyOf(level, file, line, title, message, isAccepted);
}

/** A log and a live run word one failure differently, so its place is what identifies it. */
function problemKey(problem: Problem): string {
  const { level, file, line } = problem;
  return line === undefined ? wordingKey(problem) : keyOf(level, file, line);
}

function sightingsOf(tests: Test[], sideIndex: number, relation: Relation): Sighting[] {
  const timesSeen = new Map<string, number>();
  return tests.map((test) => {
    const isOutside = test.kind === 'outside';
    const identity = keyOf(test.group, test.file, test.name, isOutside && test.line);
    const occurrence = (timesSeen.get(identity) ?? 0) + 1;
    timesSeen.set(identity, occurrence);
    // Every shard meets a broken helper, and it is still one failure.
    const mayRecur = relation === 'repeats' || isOutside;
    const key = mayRecur ? keyOf(identity, occurrence) : keyOf(identity, occurrence, sideIndex);
    return { test, sideIndex, key };
  });
}

const severityOf = ({ status, origin }: Test): number =>
  SEVERITY[status] + (origin === 'new' ? 1 : 0);

function worse(first: Sighting, second: Sighting): Sighting {
  return severityOf(second.test) > severityOf(first.test) ? second : first;
}

function mergeSightings(sightings: Sighting[]): Test {
  const { test, sideIndex } = sightings.reduce(worse);
  const known = new Set(test.problems.map(problemKey));
  const others = sightings.filter((other) => other.sideIndex !== sideIndex);
  const theirProblems = others.flatMap((other) => other.test.problems);
  const added = theirProblems.filter((problem) => !known.has(problemKey(problem)));
  return { ...test, problems: [...test.problems, ...uniqueBy(added, problemKey)] };
}

function mergeTests(sides: Side[], relation: Relation): Test[] {
  const sightings = sides.flatMap(({ tests }, index) => sightingsOf(tests, index, relation));
  return groupsOf(sightings, ({ key }) => key).map(mergeSightings);
}

function mergeUnlistedPasses(groups: Group[], relation: Relation): number | undefined {
  const counts = groups.flatMap(({ unlistedPasses }) => unlistedPasses ?? []);
  if (counts.length === 0) return undefined;
  if (relation === 'shares') return sum(counts);
  // A run that names its passes has those of any log among them.
  const someAreListed = counts.length < groups.length;
  return someAreListed ? undefined : Math.max(...counts);
}

function mergeGroup(parts: NonEmpty<Group>, relation: Relation): Group {
  const ran = parts.filter(({ skipped }) => !skipped);
  const leading = ran[0] ?? parts[0];
  return {
    ...leading,
    scripts: unique(parts.flatMap(({ scripts }) => scripts)),
    seconds: sum(parts.map(({ seconds }) => seconds)),
    unlistedPasses: mergeUnlistedPasses(ran, relation),
  };
}

function mergeGroups(sides: Side[], relation: Relation): Group[] {
  const groups = sides.flatMap((side) => side.groups);
  return groupsOf(groups, ({ name }) => name).map((parts) => mergeGroup(parts, relation));
}

function wholeCoverage(sides: Side[], relation: Relation): FileCoverage[] | undefined {
  const measured = sides.map(({ coverage }) => coverage).filter((files) => files !== undefined);
  const lacksAShare = relation === 'shares' && measured.length < sides.length;
  if (measured.length === 0 || lacksAShare) return undefined;
  return mergeCoverage(measured);
}

export function mergeSides(sides: Side[], relation: Relation): Side {
  const problems = sides.flatMap((side) => side.problems);
  const definitions = sides.flatMap((side) => side.definitions);
  const described = sides.find(({ packageNames }) => packageNames);
  const coverage = wholeCoverage(sides, relation);
  const measured = sides.filter((side) => side.coverage);
  return {
    groups: mergeGroups(sides, relation),
    tests: mergeTests(sides, relation),
    problems: uniqueBy(problems, wordingKey),
    definitions: uniqueBy(definitions, ({ file, line, body }) => keyOf(file, line, body)),
    looseCode: described?.looseCode,
    packageNames: described?.packageNames,
    unparsedFiles: described?.unparsedFiles,
    coverage,
    code: coverage && mergeCode(measured.map(({ code }) => code)),
    cutShort: unique(sides.flatMap(({ cutShort }) => cutShort)),
  };
}

/** A count that lacks a share would be too low, so then there is none. */
export function mergeCrossings(
  all: (Crossing | undefined)[],
  relation: Relation,
): Crossing | undefined {
  const crossings = all.filter((crossing) => crossing !== undefined);
  if (crossings.length === 0) return undefined;
  function merged(field: 'newTests' | 'oldTests'): CrossedTest[] | undefined {
    const lists = all.map((crossing) => crossing?.[field]).filter((list) => list !== undefined);
    if (lists.length < (relation === 'shares' ? all.length : 1)) return undefined;
    const ofEachTest = groupsOf(lists.flat(), ({ file, line, name }) => keyOf(file, line, name));
    return ofEachTest.map(
      (same) => same.find(showsOtherBehaviour) ?? same.find(({ failure }) => failure) ?? same[0],
    );
  }
  const notes = unique(crossings.flatMap((crossing) => crossing.notes));
  return { newTests: merged('newTests'), oldTests: merged('oldTests'), notes };
}
