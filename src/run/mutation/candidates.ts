// Which faults are worth trying.
import { takePairs } from '../../compare/pairing.js';
import { keyOf } from '../../shared/collections.js';
import type { Mutant } from '../../shared/model.js';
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
