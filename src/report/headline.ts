import { gainedChecks, type Rewrite } from '../compare/tests/rewrites.js';
import { sum, uniqueBy } from '../shared/collections.js';
import { lostMutants, type Problem } from '../shared/model.js';
import { listOf, number, plural, twoDecimals } from '../shared/text/words.js';
import { byWeakenedTest } from './blocks/mutation.js';
import { coverageDelta, isFailing, type Report } from './report.js';

export const percentText = (value: number | undefined): string =>
  value === undefined ? '–' : `${twoDecimals(value)}%`;

export function deltaText(delta: number): string {
  const size = twoDecimals(Math.abs(delta));
  if (size === '0.00') return `±${size}`;
  return delta < 0 ? `−${size}` : `+${size}`;
}

function coverageText(base: number | undefined, head: number): string {
  const delta = coverageDelta(base, head);
  if (delta === undefined) return percentText(head);
  return `${percentText(base)} → ${percentText(head)} (${deltaText(delta)})`;
}

function rewriteText(gone: number, rewrites: Rewrite[]): string {
  const added = sum(rewrites.flatMap((rewrite) => rewrite.added.map(({ runs }) => runs)));
  const checks = gainedChecks(rewrites.flatMap(({ grown }) => grown));
  const came = added > 0 ? number(added) : plural(checks, 'check');
  return `${plural(gone, 'test')} gone, ${came} new`;
}

/** Such as "1 example". A vignette may fail in two steps of a check, and counts once. */
function failedParts(failing: Problem[]): string[] {
  return ['example', 'vignette'].flatMap((part) => {
    const own = failing.filter(({ failedPart }) => failedPart === part);
    const count = uniqueBy(own, ({ file, message }) => file ?? message).length;
    return count > 0 ? [plural(count, part)] : [];
  });
}

function checkText(failing: Problem[], parts: string[]): string {
  if (parts.length === 0) return `R CMD check found ${plural(failing.length, 'problem')}`;
  const others = failing.filter(({ failedPart }) => failedPart === undefined).length;
  const text = `${listOf(parts)} failed`;
  return others > 0 ? `${text} · R CMD check found ${plural(others, 'other problem')}` : text;
}

function failureText({ run, counts, newFailures }: Report, parts: string[]): string {
  const { failed } = counts;
  if (newFailures === undefined) return `${listOf([plural(failed, 'test'), ...parts])} failed`;
  const proved = run.head.tests.filter(({ origin, isUnjudged }) => origin === 'new' && !isUnjudged);
  const ofTests = comparedText(proved.length, newFailures - proved.length, failed - newFailures);
  return parts.length > 0 ? `${ofTests} · ${listOf(parts)} failed` : ofTests;
}

function comparedText(fresh: number, unjudged: number, old: number): string {
  if (fresh + unjudged === 0) return `${plural(old, 'test')} failed, as at the base`;
  if (fresh + old === 0) {
    const subject = unjudged === 1 ? 'it' : 'they';
    return `${plural(unjudged, 'test')} failed, and we cannot tell if ${subject} did at the base`;
  }
  const others = [
    ...(unjudged > 0 ? [`${number(unjudged)} where we cannot tell`] : []),
    ...(old > 0 ? [`${number(old)} as at the base`] : []),
  ];
  if (fresh === 0) return `${plural(unjudged + old, 'test')} failed: ${listOf(others)}`;
  return [plural(fresh, 'new failure'), ...others].join(', and ');
}

/** The first words: whether the tests passed. */
function verdict(report: Report): string {
  const { run, counts, errors, nothingRan, newFailures, forgivesOld } = report;
  const isForgiven = forgivesOld && newFailures === 0;
  const failing = run.head.problems.filter(isFailing);
  const parts = failedParts(failing);
  if (counts.failed > 0 && !isForgiven) return failureText(report, parts);
  if (run.errors.length > 0) {
    return counts.passed > 0 ? 'The run is incomplete' : 'No verdict on the tests';
  }
  if (failing.length > 0) return checkText(failing, parts);
  if (nothingRan !== undefined) return 'No test ran';

  const hasTests = run.head.groups.length > 0;
  const passed = hasTests
    ? `${plural(counts.passed, 'test')} passed`
    : 'R CMD check passed, with no tests';
  if (errors.length > 0) return `${plural(errors.length, 'requirement')} not met · ${passed}`;
  return passed;
}

/** The verdict in one line of plain text. */
export function headline(report: Report): string {
  const { parity, lostLines = 0, lostTests = 0 } = report;
  const { rewrites = [] } = parity;
  const gone = sum(rewrites.flatMap((rewrite) => rewrite.gone.map(({ count }) => count)));
  const losses: string[] = [];
  if (lostLines > 0) losses.push(plural(lostLines, 'line'));
  if (lostTests > gone) losses.push(plural(lostTests - gone, 'test'));

  const parts = [verdict(report)];
  const forgiven = report.forgivesOld && report.newFailures === 0 ? report.counts.failed : 0;
  if (forgiven > 0) parts.push(`${number(forgiven)} failed as at the base`);
  if (report.flaky > 0) parts.push(`${number(report.flaky)} flaky`);
  const weakened = byWeakenedTest(lostMutants(report.run.mutation)).length;
  if (weakened > 0) parts.push(`${plural(weakened, 'test')} weakened`);
  if (losses.length > 0) parts.push(`${losses.join(' and ')} lost`);
  if (gone > 0) parts.push(rewriteText(gone, rewrites));
  if (parity.head !== undefined) parts.push(`coverage ${coverageText(parity.base, parity.head)}`);
  return parts.join(' · ');
}
