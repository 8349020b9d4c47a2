// What has to be seen at the base in this job, before anything is said about the change.
import { posix } from 'node:path';
import { LineMap } from '../../compare/line-map.js';
import { keyOf, unique } from '../../shared/collections.js';
import { hasFailed, type Side, type Test } from '../../shared/model.js';
import {
  entryFile,
  entryInPackage,
  groupInPackage,
  isWithin,
} from '../../shared/repository-paths.js';
import { groupsOfFiles } from '../suite/results.js';
import { type Facts, headSides, type Log, type Subset, type Request, runsOf } from './attempt.js';

/** The names that the base has for files of the head. All are from the package. */
function atBase(files: string[], { changes, prefix }: Facts): string[] {
  const back = new LineMap(changes).reversed();
  const found = files.flatMap((file) => back.file(prefix + file) ?? []);
  return found.map((file) => file.slice(prefix.length));
}

function filesRunBy(log: Log, sides: Request['side'][]): string[] {
  const firsts = sides.flatMap((side) => runsOf(log, side)?.first ?? []);
  return firsts.flatMap(({ results }) => [...groupsOfFiles(results).keys()]);
}

const headFilesAtBase = (log: Log, facts: Facts): string[] =>
  atBase(filesRunBy(log, headSides(facts)), facts);

const areSameFiles = (these: string[], others: string[]): boolean =>
  keyOf(these.toSorted()) === keyOf(others.toSorted());

/** The base's whole suite, or for a shard the files that the head's shard was dealt. */
export function inHeadOrder(log: Log, facts: Facts): Subset {
  return facts.isShard ? { files: headFilesAtBase(log, facts) } : {};
}

/** Whether the side ran in this job, with the same files before each file as in the head. */
export function ranInHeadOrder(log: Log, side: 'base' | 'sample', facts: Facts): boolean {
  const request = runsOf(log, side)?.first.request;
  if (!request) return false;
  const isWhole = side === 'base' ? !facts.isShard : request.groups === undefined;
  if (isWhole) return true;
  const lacksFiles = side === 'sample' && facts.changes.some(({ to }) => to === undefined);
  return !lacksFiles && areSameFiles(filesRunBy(log, [side]), headFilesAtBase(log, facts));
}

/** Their files at the base. Undefined if one is an error of a helper or of a runner script. */
function filesOfFailures(failures: Test[], log: Log, facts: Facts): string[] | undefined {
  const ran = new Set(filesRunBy(log, headSides(facts)));
  const files = failures.map((test) => entryInPackage(test, facts.prefix));
  if (!files.every((file) => ran.has(file))) return undefined;
  // A test in a file that the change touches may have come from another that it touches.
  const { changes, prefix } = facts;
  const mayHaveMoved = changes.some(({ to }) => files.some((file) => prefix + file === to));
  const touched = mayHaveMoved ? changes.flatMap(({ from }) => from ?? []) : [];
  const dirs = new Set(files.map((file) => posix.dirname(prefix + file)));
  const neighbours = touched.filter((path) => dirs.has(posix.dirname(path)));
  return [...atBase(files, facts), ...neighbours.map((path) => path.slice(prefix.length))];
}

const isSkipped = ({ status }: Test): boolean => status === 'skipped';
const skipKey = ({ name, reason }: Test): string => keyOf(name, reason);

/** The files of a cached base that do not skip the tests that the head skips. */
function filesWithOtherSkips(cached: Side, head: Side, { changes, prefix }: Facts): string[] {
  const onlyIn = (side: Side, other: Side): Test[] => {
    const known = new Set(other.tests.filter(isSkipped).map(skipKey));
    return side.tests.filter((test) => isSkipped(test) && !known.has(skipKey(test)));
  };
  const back = new LineMap(changes).reversed();
  const newSkips = onlyIn(head, cached);
  const filesBefore = new Set(newSkips.map((test) => back.file(entryFile(test) ?? '')));
  const names = new Set(newSkips.map(({ name }) => name));
  const touched = cached.tests.filter((test) => {
    return filesBefore.has(entryFile(test)) || names.has(test.name);
  });
  const files = [...touched, ...onlyIn(cached, head)].flatMap((test) => entryFile(test) ?? []);
  return files.map((file) => file.slice(prefix.length));
}

/** Undefined if there is nothing to look at. `cached` is the base, if it is from the cache. */
export function sampleFor(
  head: Side,
  cached: Side | undefined,
  log: Log,
  facts: Facts,
): Subset | undefined {
  const failures = head.tests.filter((test) => hasFailed(test) && !test.passedAgain);
  const failing = filesOfFailures(failures, log, facts);
  if (!failing) return inHeadOrder(log, facts);
  const files = unique([...failing, ...(cached ? filesWithOtherSkips(cached, head, facts) : [])]);
  if (files.length === 0) return undefined;

  const groups = (cached ?? head).groups
    .filter(({ skipped }) => !skipped)
    .map((group) => groupInPackage(group, facts.prefix));
  const holding = groups.filter(({ dir }) => files.some((file) => !dir || isWithin(file, dir)));
  return { groups: holding, files };
}

/** A guard in a runner script may ask for a tool or a server, just as a test's skip may. */
export function guardsDiffer(cached: Side, head: Side): boolean {
  return cached.groups.some(({ name, skipped }) => {
    const now = head.groups.find((group) => group.name === name);
    if (!now || head.cutShort.length > 0) return false;
    return (skipped?.cause === 'guard') !== (now.skipped?.cause === 'guard');
  });
}

/** Whether a file ended otherwise at the base today than in the cache, where nothing fails. */
export function contradicts(sample: Side, files: string[] | undefined, cached: Side): boolean {
  const outcomes = ({ tests }: Side): string => {
    const own = tests.filter((test) => files?.includes(entryFile(test) ?? '') ?? true);
    return keyOf(own.map((test) => keyOf(entryFile(test), test.line, test.status)).sort());
  };
  return sample.tests.some(hasFailed) || outcomes(sample) !== outcomes(cached);
}
