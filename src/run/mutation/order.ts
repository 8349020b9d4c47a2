// The order in which faults are tried, since the time may not last for all of them.
import { definitionsOnlyIn } from '../../compare/changed-tests.js';
import type { LineMap } from '../../compare/line-map.js';
import { pairTests } from '../../compare/tests/matching.js';
import { withoutFile } from '../../compare/tests/modules.js';
import { Names } from '../../compare/tests/package-change.js';
import { functionsOf } from '../../compare/tests/subjects.js';
import { placeKey } from '../../compare/tests/written-tests.js';
import { totalSeconds } from '../../shared/collections.js';
import type { Side } from '../../shared/model.js';
import { byClarity, type Candidate } from './candidates.js';
import type { Sides } from './judge-faults.js';
import type { Site } from './planted.js';

const RANK_OF_NEW_CODE = 1;

/** 0 for what the gone and edited checks called, 1 for what that calls, and 2 for the rest. */
function distanceFinder(base: Side, head: Side): (site: Site) => number {
  const called = new Set(definitionsOnlyIn(base, head).flatMap(functionsOf).map(withoutFile));
  const names = new Names(base.packageNames ?? []);
  const near = new Set(
    [...called].flatMap((name) => [
      ...names.methodsOf(name),
      ...names.factsOf(name).flatMap(({ uses = [] }) => uses),
    ]),
  );
  return ({ name }) => {
    if (called.has(name) || called.has(`$${name}`)) return 0;
    return near.has(name) ? 1 : 2;
  };
}

export function inOrderOfInterest(
  candidates: Candidate[],
  { head, base }: Sides,
  baseSide: Side,
  lineMap: LineMap,
): Candidate[] {
  const { side, version } = head.tested;
  const distanceOf = distanceFinder(baseSide, side);
  const pairs = pairTests(baseSide, side, lineMap);
  const keptTheirChecks = pairs.filter(({ old, now }) => now.checks >= old.checks);
  const kept = new Set(keptTheirChecks.map(({ old }) => placeKey(old)));
  const isRunByThinnedTest = (site: Site): boolean =>
    (base?.reach.get(site.id) ?? []).some(
      ({ file, lines: [line] = [] }) =>
        line !== undefined && !kept.has(placeKey({ file: version.source.prefix + file, line })),
    );

  const ranked = candidates.map((candidate) => {
    const old = candidate.base?.site;
    const rank = old ? distanceOf(old) + Number(!isRunByThinnedTest(old)) : RANK_OF_NEW_CODE;
    // A statement that few tests run is quick to try, and has few other tests to catch its faults.
    const parts = head.reach.get(candidate.site.id) ?? [];
    const cost = Math.floor(Math.log2(1 + totalSeconds(parts)));
    return { candidate, rank, cost };
  });
  ranked.sort(
    (a, b) => a.rank - b.rank || a.cost - b.cost || byClarity(a.candidate.fault, b.candidate.fault),
  );
  return ranked.map(({ candidate }) => candidate);
}
