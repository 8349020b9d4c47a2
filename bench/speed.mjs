// Times the action against what a maintainer does without it, and checks that the two agree.
// Usage: node bench/speed.mjs [--runs 3] [package...]
import { action } from './action.mjs';
import { disagreements, runBaseline } from './baseline.mjs';
import { insertStatement, runningLines } from './edits.mjs';
import { options } from './options.mjs';
import { cranPackage, git, versionOf } from './packages.mjs';
import { median, printHead, printRow } from './table.mjs';
import { newDirectory } from './workspace.mjs';

/** @typedef {ReturnType<typeof runRound>} Round */

/** @typedef {keyof Round['ratios']} Ratio */

// These are where people wait. Their rounds are long, so they get only one.
const LONG_SUITES = ['pkgbuild', 'diffobj'];

/** @type {Ratio[]} */
const RATIOS = ['cold', 'cached', 'floor', 'red'];

/**
 * Adds a statement to the running line that is reached least often, and returns that line.
 * @param {string} repository
 */
function changeRunningCode(repository) {
  const starts = runningLines(repository).filter(({ startsBlock }) => startsBlock);
  const [line] = starts.toSorted((a, b) => a.hits - b.hits);
  if (!line) throw new Error('The tests run no line that can be changed.');
  insertStatement(repository, line, 'invisible(0)');
  git(repository, 'commit', '--all', '--message', 'Change running code');
  return line;
}

/**
 * @param {string} repository
 * @param {import('./edits.mjs').Line} line
 */
function redRun(repository, line) {
  insertStatement(repository, line, 'stop("planted")');
  const step = action(repository, { base: 'main' });
  git(repository, 'checkout', '--', '.');
  return step;
}

/**
 * @param {string} repository
 * @param {string} name
 * @param {import('./edits.mjs').Line} line
 */
function runRound(repository, name, line) {
  const baseline = runBaseline(repository, name);
  const withCache = { base: 'main', 'cache-dir': newDirectory() };
  // The first run with the cache finds it empty, and fills it for the second.
  const cold = action(repository, withCache);
  const cached = action(repository, withCache);
  const red = redRun(repository, line);
  const steps = [cold, cached];
  const wrong = steps.flatMap((step) => disagreements(baseline, step));
  if (red.status === 0) wrong.push('no test noticed the planted error');
  return {
    baseline,
    ratios: {
      cold: baseline.seconds / cold.seconds,
      cached: baseline.seconds / cached.seconds,
      floor: cached.seconds / baseline.head.seconds,
      red: red.seconds / cold.seconds,
    },
    megabytes: Math.max(...[...steps, red].map((step) => step.megabytes)),
    wrong,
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
  if (numbers.length === 1) return least;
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
    medianTime(baselines.map(({ plain }) => plain.seconds)),
    medianTime(baselines.map(({ seconds }) => seconds)),
    ...RATIOS.map((ratio) => spread(valuesOf(rounds, ratio))),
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
  printRow('**Median**', '', '', ...RATIOS.map(cell), '', '', '');
}

printHead(
  'Package',
  'Plain run',
  'Baseline',
  'Nothing cached',
  'Base cached',
  'Cached ÷ one covr run',
  'Red ÷ green',
  'Node',
  'Coverage',
  'Agrees',
);
const roundsByPackage = [];
const names = options.named.length > 0 ? options.named : [...options.packages, ...LONG_SUITES];
for (const name of names) {
  const runs = LONG_SUITES.includes(name) ? 1 : options.runs;
  const repository = cranPackage(name);
  const line = changeRunningCode(repository);
  const rounds = Array.from({ length: runs }, () => runRound(repository, name, line));
  printPackage(`${name} ${versionOf(repository)}`, rounds);
  if (rounds.some(({ wrong }) => wrong.length > 0)) process.exitCode = 1;
  roundsByPackage.push(rounds);
}
printMedians(roundsByPackage);
await import('./crossing.mjs');
