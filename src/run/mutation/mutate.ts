// Plants faults in the R code, to see which of them the change's tests no longer catch. It starts
// when the comparison is complete, and changes no count and no other gate.
import { availableParallelism } from 'node:os';
import { LineMap } from '../../compare/line-map.js';
import { hasPressingFaults } from '../../compare/origins.js';
import { pairTests } from '../../compare/tests/matching.js';
import { placeKey } from '../../compare/tests/written-tests.js';
import { readDescription } from '../../input/checkout/description.js';
import type { Config } from '../../input/config/config.js';
import type { Group, Mutant, Mutation, Run, Side } from '../../shared/model.js';
import { once } from '../../shared/once.js';
import { isWithin } from '../../shared/repository-paths.js';
import { textIn } from '../../shared/system/directories.js';
import { oneLine, plural, quote } from '../../shared/text/words.js';
import { messageOf } from '../../shared/user-error.js';
import { LONGEST_TIMER_MS } from '../build/recipe.js';
import type { Edits } from '../crossing/edits.js';
import { chosenFiles, type Direction } from '../crossing/one-way.js';
import { entryFilesOf, type Tested } from '../crossing/trial.js';
import type { Workplace } from '../sides/perform.js';
import type { Version } from '../sides/version.js';
import { byClarity, candidatesOf, pairSites } from './candidates.js';
import { withChangedPartsOnly } from './changed-parts.js';
import { blindSpotOf, FaultJudge, isWorthTrying, type Sides } from './judge-faults.js';
import { inOrderOfInterest } from './order.js';
import { type Planted, plantFaults, prepareSide } from './planted.js';

function whyNotPlanted(run: Run, { facts }: Workplace): string | undefined {
  if (facts.isShard || facts.filter !== undefined)
    return 'a shard or a `filter` runs only part of the suite';
  if (!run.base) return 'there is no tested base to compare with';
  return hasPressingFaults(run) ? 'the tests fail' : undefined;
}

const isSkipped = ({ skipped }: Group): boolean => !!skipped && skipped.cause !== 'ignored';

function whyEditsDidNotRun({ onlyAtBase }: Edits, head: Side, prefix: string): string | undefined {
  const isEdited = ({ dir, scripts }: Group): boolean =>
    onlyAtBase.some(({ file }) =>
      (dir === undefined ? scripts : [dir]).some((own) => isWithin(prefix + file, own)),
    );
  const group = head.groups.filter(isSkipped).find(isEdited);
  return group && `the change edits the group ${quote(group.name)}, which was skipped`;
}

/** It fills in `tally` as it goes, since the time may run out at any step. */
async function tryFaults(
  head: Tested,
  base: Tested,
  place: Workplace,
  { workers, endsAt }: { workers: number; endsAt: number },
  tally: Mutation,
): Promise<void> {
  const edits = await place.readEdits();
  const direction: Direction = { name: 'base', tests: base, code: head, edits };
  const changedFiles = chosenFiles(direction);
  tally.reason = whyEditsDidNotRun(edits, head.side, place.facts.prefix);
  if (changedFiles.length === 0 && !edits.changesCode) return;

  head.version.progress.stage('Planting faults');
  const [inHead, atBase] = await Promise.all([
    plantFaults(head.version),
    plantFaults(base.version),
  ]);
  const { changes, prefix } = place.facts;
  const lineMap = new LineMap(changes);
  const back = lineMap.reversed();
  const pairs = pairSites(inHead.sites, atBase.sites, lineMap, prefix);
  const changedSites = inHead.sites.filter(({ file }) => back.isChanged(prefix + file));
  const all = candidatesOf(pairs, changedSites);
  const wanted = all.filter((candidate) => !candidate.base || changedFiles.length > 0);
  tally.total = wanted.length;
  if (wanted.length === 0 && changedFiles.length === 0) return;

  const prepareHead = once(() => prepareSide(head, inHead.overlay, entryFilesOf(head)));
  async function prepareBase(): Promise<Planted | undefined> {
    if (changedFiles.length === 0) return undefined;
    // The base is installed on the other core, but its tests may have to wait for the head's.
    const turn = workers > 1 ? undefined : prepareHead();
    const planted = await prepareSide(base, atBase.overlay, changedFiles, turn);
    return withChangedPartsOnly(planted, direction);
  }
  const [plantedHead, plantedBase] = await Promise.all([prepareHead(), prepareBase()]);
  const sides: Sides = { head: plantedHead, base: plantedBase };
  const reached = wanted.filter((candidate) => isWorthTrying(candidate, sides));
  const queue = inOrderOfInterest(reached, sides, base.side, lineMap);
  tally.total = queue.length;
  tally.reason ??= blindSpotOf(pairs, sides);

  head.version.progress.stage(`Trying ${plural(queue.length, 'fault')}`);
  const limits = { largestBatch: Math.ceil(queue.length / workers), endsAt };
  const judge = new FaultJudge(queue, sides, limits, (mutant) => tally.mutants.push(mutant));
  const ended = await Promise.allSettled(Array.from({ length: workers }, () => judge.work()));
  for (const own of ended) if (own.status === 'rejected') throw own.reason;
  head.version.r.signal.throwIfAborted();
}

/** Says of each lost fault where the head has the test that caught it at the base. */
function withWeakenedTests(mutants: Mutant[], base: Side, head: Side, lineMap: LineMap): Mutant[] {
  if (!mutants.some(({ outcome }) => outcome === 'lost')) return mutants;
  const successors = new Map(
    pairTests(base, head, lineMap).map(({ old, now }) => [placeKey(old), now]),
  );
  return mutants.map((mutant) => {
    if (mutant.outcome !== 'lost' || !mutant.by) return mutant;
    const {
      name,
      file = lineMap.file(mutant.by.file),
      line,
    } = successors.get(placeKey(mutant.by)) ?? {};
    return file === undefined ? mutant : { ...mutant, weakened: { name, file, line } };
  });
}

function workersFor({ parallel }: Config, { source }: Version): number {
  const description = readDescription(textIn(source.root, 'DESCRIPTION'));
  const isAllowed = /^true$/i.test(description.get('Config/testthat/parallel') ?? '');
  return parallel === 'true' || (parallel === 'auto' && isAllowed) ? availableParallelism() : 1;
}

/** `run` is the complete comparison. */
export async function mutate(
  run: Run,
  place: Workplace,
  config: Config,
  minutes: number,
): Promise<Mutation> {
  const refusal = whyNotPlanted(run, place);
  if (refusal !== undefined || !run.base) return { mutants: [], reason: refusal };
  if (place.facts.base === 'unchanged') return { mutants: [], total: 0 };

  const limitMs = Math.min(Math.round(minutes * 60_000), LONGEST_TIMER_MS);
  const limit = AbortSignal.timeout(limitMs);
  const means = { workers: workersFor(config, place.head), endsAt: Date.now() + limitMs };
  const limited = (version: Version, side: Side): Tested => ({
    version: { ...version, r: version.r.until(limit) },
    side,
  });
  const tally: Mutation = { mutants: [], total: 0 };
  try {
    const base = limited(await place.openBase(), run.base);
    await tryFaults(limited(place.head, run.head), base, place, means, tally);
  } catch (error) {
    tally.reason = oneLine(messageOf(error));
    if (limit.aborted) tally.reason = `the ${plural(minutes, 'minute')} of \`mutation\` ran out`;
    if (place.head.r.signal.aborted) tally.reason = 'the run was cancelled';
  }

  const mutants = withWeakenedTests(
    tally.mutants.sort(byClarity),
    run.base,
    run.head,
    new LineMap(place.facts.changes),
  );
  const skipped = run.head.groups.find(isSkipped);
  return { ...tally, mutants, skippedGroup: skipped?.name };
}
