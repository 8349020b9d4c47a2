import { number, plural, twoDecimals } from '../text/words.js';
import { coverageDelta, isFailing, type Report } from './report.js';

export const percentText = (value: number | undefined): string =>
  value === undefined ? '–' : `${twoDecimals(value)}%`;

export function deltaText(delta: number): string {
  const size = twoDecimals(Math.abs(delta));
  if (size === '0.00') return `±${size}`;
  return delta < 0 ? `−${size}` : `+${size}`;
}

function failureText(failed: number, newFailures: number | undefined): string {
  if (newFailures === undefined) return `${plural(failed, 'test')} failed`;
  if (newFailures === 0) return `${plural(failed, 'test')} failed, as at the base`;
  const old = failed - newFailures;
  const text = plural(newFailures, 'new failure');
  return old > 0 ? `${text}, and ${number(old)} as at the base` : text;
}

function verdict({ run, counts, errors, nothingRan, newFailures, forgivesOld }: Report): string {
  const isForgiven = forgivesOld && newFailures === 0;
  if (counts.failed > 0 && !isForgiven) return failureText(counts.failed, newFailures);
  if (run.errors.length > 0) {
    return counts.passed > 0 ? 'The run is incomplete' : 'No verdict on the tests';
  }
  const checkProblems = run.head.problems.filter(isFailing).length;
  if (checkProblems > 0) return `R CMD check found ${plural(checkProblems, 'problem')}`;
  if (nothingRan !== undefined) return 'No test ran';

  const hasTests = run.head.groups.length > 0;
  const passed = hasTests
    ? `${plural(counts.passed, 'test')} passed`
    : 'R CMD check passed, with no tests';
  if (errors.length > 0) return `${plural(errors.length, 'requirement')} not met · ${passed}`;
  return passed;
}

function coverageText(base: number | undefined, head: number): string {
  const delta = coverageDelta(base, head);
  if (delta === undefined) return percentText(head);
  return `${percentText(base)} → ${percentText(head)} (${deltaText(delta)})`;
}

/** The verdict in one line of plain text. */
export function headline(report: Report): string {
  const { parity, lostLines = 0, lostTests = 0 } = report;
  const losses: string[] = [];
  if (lostLines > 0) losses.push(plural(lostLines, 'line'));
  if (lostTests > 0) losses.push(plural(lostTests, 'test'));

  const parts = [verdict(report)];
  const forgiven = report.forgivesOld && report.newFailures === 0 ? report.counts.failed : 0;
  if (forgiven > 0) parts.push(`${number(forgiven)} failed as at the base`);
  if (report.flaky > 0) parts.push(`${number(report.flaky)} flaky`);
  if (losses.length > 0) parts.push(`${losses.join(' and ')} lost`);
  if (parity.head !== undefined) parts.push(`coverage ${coverageText(parity.base, parity.head)}`);
  return parts.join(' · ');
}
