// Which faults are worth trying.
import type { LineMap } from '../../compare/line-map.js';
import { takePairs } from '../../compare/pairing.js';
import { groupBy, keyOf } from '../../shared/collections.js';
import { FAULT_KINDS, type Mutant } from '../../shared/model.js';
import { digest } from '../cache/key.js';
import type { Fault, Site } from './planted.js';

/** One fault, with its number on each side. It has no `base` if its statement is new. */
export interface Candidate {
  site: Site;
  fault: Fault;
  base?: { site: Site; fault: Fault };
}

// In new code these may change nothing, and no base shows that they do.
const MAY_CHANGE_NOTHING: Mutant['kind'][] = ['argument', 'scale', 'boundary', 'constant'];

export const byClarity = (a: Pick<Mutant, 'kind'>, b: Pick<Mutant, 'kind'>): number =>
  FAULT_KINDS.indexOf(a.kind) - FAULT_KINDS.indexOf(b.kind);

export interface SitePair {
  old: Site;
  now: Site;
}

/**
 * Statements are matched and not functions, since a change may edit the rest of the function. The
 * same text in another function is another statement, unless all of that function is the same.
 */
export function pairSites(
  headSites: Site[],
  baseSites: Site[],
  lineMap: LineMap,
  prefix: string,
): SitePair[] {
  const [olds, news] = [new Set(baseSites), new Set(headSites)];
  const inFile = ({ file, name, text }: Site): string => keyOf(file, name, text);
  const atLine = (site: Site, line: number | undefined): string => keyOf(inFile(site), line);
  function inBody(sites: Site[]): (site: Site) => string | undefined {
    const functionOf = ({ file, name }: Site): string => keyOf(file, name);
    const bodies = new Map<string, string>();
    for (const [key, body] of groupBy(sites, functionOf)) {
      bodies.set(key, digest(body.map(({ text }) => text)));
    }
    return (site) =>
      site.faults.length > 0 ? keyOf(site.text, bodies.get(functionOf(site))) : undefined;
  }
  return [
    ...takePairs(
      olds,
      news,
      (old) => atLine(old, lineMap.line(prefix + old.file, old.line)),
      (now) => atLine(now, now.line),
    ),
    ...takePairs(olds, news, inFile, inFile),
    ...takePairs(olds, news, inBody(baseSites), inBody(headSites)),
  ];
}

/** `changedSites` are those of the head's changed files. */
export function candidatesOf(pairs: SitePair[], changedSites: Site[]): Candidate[] {
  const shared = pairs.flatMap(({ old, now }) =>
    now.faults.flatMap((fault, index): Candidate[] => {
      const other = old.faults[index];
      return other?.to === fault.to
        ? [{ site: now, fault, base: { site: old, fault: other } }]
        : [];
    }),
  );
  const paired = new Set(pairs.map(({ now }) => now));
  const added = changedSites
    .filter((site) => !paired.has(site))
    .flatMap((site): Candidate[] => {
      const telling = site.faults.filter(({ kind }) => !MAY_CHANGE_NOTHING.includes(kind));
      return telling
        .sort(byClarity)
        .slice(0, 1)
        .map((fault) => ({ site, fault }));
    });
  return [...shared, ...added];
}
