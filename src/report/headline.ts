import { plural, twoDecimals } from '../text/words.js';
import { coverageDelta, isFailing, type Report } from './report.js';

export const percentText = (value: number | undefined): string =>
  value === undefined ? '–' : `${twoDecimals(value)}%`;

export function deltaText(delta: number): string {
  const size = twoDecimals(Math.abs(delta));
  if (size === '0.00') return `±${size}`;
  return delta < 0 ? `−${size}` : `+${size}`;
}

function verdict({ run, counts, errors, nothingRan }: Report): string {
  if (counts.failed > 0) return `${plural(counts.failed, 'test')} failed`;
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
  if (losses.length > 0) parts.push(`${losses.join(' and ')} lost`);
  if (parity.head !== undefined) parts.push(`coverage ${coverageText(parity.base, parity.head)}`);
  return parts.join(' · ');
}
