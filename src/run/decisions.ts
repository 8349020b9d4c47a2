// What a run of the tests will include, decided before anything is built.
import type { History } from '../input/checkout/history.js';
import type { Config } from '../input/config/config.js';
import { type Choice, howToInstall, MissingPackages } from '../input/plan/plan.js';
import type { CachePlace, Trigger } from '../input/surroundings.js';
import type { Run } from '../shared/model.js';
import type { Facts } from './attempts/attempt.js';
import { digest } from './cache/key.js';
import type { Plans } from './sides/plans.js';

const comparesTests = ({ gates, crossTest, mutationMinutes }: Config): boolean =>
  gates.failOn.includes('lost-tests') || crossTest === 'true' || mutationMinutes !== undefined;

const hasThreshold = ({ gates }: Config): boolean =>
  (gates.minCoverage ?? gates.minPatchCoverage) !== undefined;

export function decideCoverage(
  config: Config,
  { hasBase, hasCovr, seedsCache }: Record<'hasBase' | 'hasCovr' | 'seedsCache', boolean>,
  isTerminal = false,
): { coverage: boolean; notes: string[] } {
  const { coverage, cacheDir } = config;
  const isUseful =
    hasBase || hasThreshold(config) || cacheDir !== undefined || (seedsCache && hasCovr);
  const isWanted = coverage === 'true' || (coverage === 'auto' && isUseful);
  if (!isWanted || hasCovr) return { coverage: isWanted, notes: [] };
  // The tests do not need covr, so it does not belong in DESCRIPTION for our sake.
  const known = { suggests: ['covr'], isTerminal };
  if (coverage === 'true') throw new MissingPackages(['covr'], '`coverage: true` needs', known);
  const note =
    'Coverage was not measured, because covr is not installed. To install it, ' +
    `${howToInstall(['covr'], known)}. To do without coverage, set \`coverage: false\`.`;
  return { coverage: false, notes: [note] };
}

function stateOfBase({ changes, isUnchanged }: History): Facts['base'] {
  if (changes === undefined) return 'none';
  return isUnchanged ? 'unchanged' : 'changed';
}

export function settledFacts(
  config: Config,
  history: History,
  coverage: boolean,
  plans: Plans,
): Facts {
  const base = stateOfBase(history);
  return {
    coverage,
    hasSlowSide: plans.slow !== undefined,
    base,
    comparesSuites: base !== 'none' && (coverage || comparesTests(config)),
    changes: history.changes ?? [],
    prefix: history.prefix,
    retries: config.retries,
    warningsFail: config.gates.failOn.includes('warnings'),
    filter: config.filter,
    isShard: config.shard !== undefined,
  };
}

/** Shards merge only if they are of the same commits and the same choice of tests. */
export function shardOf(choice: Choice, { commits, prefix }: History): Run['shard'] {
  if (!choice.shard) return undefined;
  const groups = choice.groups?.map(({ name, dir }) => [name, dir]);
  const runsSlowGroups = choice.slowRemedy === undefined;
  const suite = [commits.tested, commits.base, prefix, choice.filter, groups, runsSlowGroups];
  return { ...choice.shard, suite: digest(suite).slice(0, 16) };
}

/** `cache-dir` comes before the place that the action or the terminal has by default. */
export function cachePlace({ cache, cacheDir }: Config, trigger: Trigger): CachePlace | undefined {
  if (cacheDir !== undefined) return { dir: cacheDir, isChosen: true };
  return cache ? trigger.cache : undefined;
}
