// Which faults are worth trying, and in which order.
import { definitionsOnlyIn } from '../../compare/changed-tests.js';
import { takePairs } from '../../compare/pairing.js';
import { withoutFile } from '../../compare/tests/modules.js';
import { Names } from '../../compare/tests/package-change.js';
import { functionsOf } from '../../compare/tests/subjects.js';
import { keyOf } from '../../shared/collections.js';
import type { Mutant, Side } from '../../shared/model.js';
import type { Fault, Site } from './planted.js';

/** One fault, with its number on each side. It has no `base` if its statement is new. */
export interface Candidate {
  site: Site;
  fault: Fault;
  base?: { site: Site; fault: Fault };
}

// The first kinds are the easiest to read, and the least likely to change nothing.
const CLEAREST_FIRST: Mutant['kind'][] = [
  'error',
  'operator',
  'condition',
  'argument',
  'scale',
  'constant',
  'nothing',
  'boundary',
];
// In new code these may change nothing, and no base shows that they do.
const MAY_CHANGE_NOTHING: Mutant['kind'][] = ['argument', 'scale', 'boundary', 'constant'];

export const byClarity = (a: Pick<Mutant, 'kind'>, b: Pick<Mutant, 'kind'>): number =>
  CLEAREST_FIRST.indexOf(a.kind) - CLEAREST_FIRST.indexOf(b.kind);

/** Statements are matched and not functions, since a change may edit the rest of the function. */
export function candidatesOf(
  headSites: Site[],
  baseSites: Site[],
  isInChangedFile: (site: Site) => boolean,
): Candidate[] {
  const [olds, news] = [new Set(baseSites), new Set(headSites)];
  const inFunction = ({ name, text }: Site): string => keyOf(name, text);
  const inFile = (site: Site): string => keyOf(site.file, inFunction(site));
  const byText = ({ text }: Site): string => text;
  const pairs = [inFile, inFunction, byText].flatMap((key) => takePairs(olds, news, key, key));

  const shared = pairs.flatMap(({ old, now }) =>
    now.faults.flatMap((fault, index): Candidate[] => {
      const other = old.faults[index];
      return other?.to === fault.to
        ? [{ site: now, fault, base: { site: old, fault: other } }]
        : [];
    }),
  );
  const added = [...news].filter(isInChangedFile).flatMap((site): Candidate[] => {
    const telling = site.faults.filter(({ kind }) => !MAY_CHANGE_NOTHING.includes(kind));
    return telling
      .sort(byClarity)
      .slice(0, 1)
      .map((fault) => ({ site, fault }));
  });
  return [...shared, ...added];
}

/** The time goes first to what the gone and edited checks called, then to what that calls. */
export function inOrderOfInterest(candidates: Candidate[], base: Side, head: Side): Candidate[] {
  const called = new Set(definitionsOnlyIn(base, head).flatMap(functionsOf).map(withoutFile));
  const names = new Names(base.packageNames ?? []);
  const near = new Set(
    [...called].flatMap((name) => [
      ...names.methodsOf(name),
      ...names.factsOf(name).flatMap(({ uses = [] }) => uses),
    ]),
  );
  function rank({ base: old }: Candidate): number {
    if (!old) return 1;
    if (called.has(old.site.name) || called.has(`$${old.site.name}`)) return 0;
    return near.has(old.site.name) ? 2 : 3;
  }
  return candidates.toSorted((a, b) => rank(a) - rank(b) || byClarity(a.fault, b.fault));
}
