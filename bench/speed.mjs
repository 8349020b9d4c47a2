// Times the action against what a maintainer does without it, and checks that the two agree.
// Usage: node bench/speed.mjs [--runs 3] [package...]
import { action } from './action.mjs';
import { disagreements, runBaseline } from './baseline.mjs';
import { options } from './options.mjs';
import { cranPackage, versionOf } from './packages.mjs';
import { printHead, printRow } from './table.mjs';
import { newDirectory } from './workspace.mjs';

/** @typedef {ReturnType<typeof runRound>} Round */

/**
 * The first three are speed-ups over the baseline. `overhead` is a share of the plain run's time.
 * @typedef {'cold' | 'parallel' | 'cached' | 'overhead'} Ratio
 */

/** @param {number[]} numbers */
function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  const lower = sorted[Math.floor(middle)] ?? NaN;
  const upper = sorted[Math.ceil(middle)] ?? NaN;
  return (lower + upper) / 2;
}

/**
 * @param {string} repository
 * @param {string} name
 */
function runRound(repository, name) {
  const baseline = runBaseline(repository, name);
  const withCache = { base: 'main', parallel: 'true', 'cache-dir': newDirectory() };
  const cold = action(repository, { base: 'main' });
  // The first run with the cache finds it empty, and fills it for the second.
  const parallel = action(repository, withCache);
  const cached = action(repository, withCache);
  const withoutCoverage = action(repository, { coverage: 'false' });
  const steps = [cold, parallel, cached, withoutCoverage];
  return {
    baseline,
    ratios: {
      cold: baseline.seconds / cold.seconds,
      parallel: baseline.seconds / parallel.seconds,
      cached: baseline.seconds / cached.seconds,
      overhead: withoutCoverage.seconds / baseline.plain.seconds,
    },
    megabytes: Math.max(...steps.map((step) => step.megabytes)),
    wrong: steps.flatMap((step) => disagreements(baseline, step)),
  };
}

/**
 * @param {Round[]} rounds
 * @param {Ratio} ratio
 */
const valuesOf = (rounds, ratio) => rounds.map(({ ratios }) => ratios[ratio]);

/** @param {number[]} numbers */
function spread(numbers) {
  const least = Math.min(...numbers).toFixed(2);
  const most = Math.max(...numbers).toFixed(2);
  return `${median(numbers).toFixed(2)} (${least}–${most})`;
}

/** @param {number[]} seconds */
const medianTime = (seconds) => `${median(seconds).toFixed(1)} s`;

/**
 * @param {string} title
 * @param {Round[]} rounds
 */
function printPackage(title, rounds) {
  const baselines = rounds.map((round) => round.baseline);
  const megabytes = Math.max(...rounds.map((round) => round.megabytes));
  const wrong = new Set(rounds.flatMap((round) => round.wrong));
  printRow(
    title,
    medianTime(baselines.map(({ seconds }) => seconds)),
    spread(valuesOf(rounds, 'cold')),
    spread(valuesOf(rounds, 'parallel')),
    spread(valuesOf(rounds, 'cached')),
    medianTime(baselines.map(({ plain }) => plain.seconds)),
    spread(valuesOf(rounds, 'overhead')),
    `${megabytes.toFixed(0)} MB`,
    baselines[0]?.head.percent || 'covr gives none',
    [...wrong].join('; ') || 'yes',
  );
}

/** @param {Round[][]} roundsByPackage */
function printMedians(roundsByPackage) {
  /** @param {Ratio} ratio */
  function cell(ratio) {
    const medians = roundsByPackage.map((rounds) => median(valuesOf(rounds, ratio)));
    return `**${median(medians).toFixed(2)}**`;
  }
  const speedUps = [cell('cold'), cell('parallel'), cell('cached')];
  printRow('**Median**', '', ...speedUps, '', cell('overhead'), '', '', '');
}

printHead(
  'Package',
  'Baseline',
  'Nothing cached',
  '`parallel`',
  'Cached, `parallel`',
  'Plain run',
  '`coverage: false`',
  'Node',
  'Coverage',
  'Agrees',
);
const roundsByPackage = [];
for (const name of options.packages) {
  const repository = cranPackage(name);
  const rounds = Array.from({ length: options.runs }, () => runRound(repository, name));
  printPackage(`${name} ${versionOf(repository)}`, rounds);
  if (rounds.some(({ wrong }) => wrong.length > 0)) process.exitCode = 1;
  roundsByPackage.push(rounds);
}
printMedians(roundsByPackage);
