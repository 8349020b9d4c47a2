import { plural, twoDecimals } from '../text/words.js';
import { coverageDelta, isFailing, type Report } from './report.js';

export const percentText = (value: number | undefined): string =>
  value === undefined ? '–' : `${twoDecimals(value)}%`;

export function deltaText(delta: number): string {
  const size = twoDecimals(Math.abs(delta));
  return `${size === '0.00' ? '±' : delta < 0 ? '−' : '+'}${size}`;
}

function verdict({ run, counts, errors, nothingRan }: Report): string {
  const others = run.head.problems.filter(isFailing).length;
  if (counts.failed > 0) return `${plural(counts.failed, 'test')} failed`;
  if (run.errors.length > 0)
    return counts.passed > 0 ? 'The run is incomplete' : 'No verdict on the tests';
  if (others > 0) return `R CMD check found ${plural(others, 'problem')}`;
  if (nothingRan !== undefined) return 'No test ran';
  const passed =
    run.head.groups.length === 0
      ? 'R CMD check passed, with no tests'
      : `${plural(counts.passed, 'test')} passed`;
  return errors.length > 0 ? `${plural(errors.length, 'requirement')} not met · ${passed}` : passed;
}

/** The verdict in one line of plain text. */
export function headline(report: Report): string {
  const { parity, lostLines = 0, lostTests = 0 } = report;
  const delta = coverageDelta(parity);
  const losses = [
    lostLines > 0 && plural(lostLines, 'line'),
    lostTests > 0 && plural(lostTests, 'test'),
  ]
    .filter(Boolean)
    .join(' and ');
  const figures =
    delta === undefined
      ? percentText(parity.head)
      : `${percentText(parity.base)} → ${percentText(parity.head)} (${deltaText(delta)})`;
  return [
    verdict(report),
    losses && `${losses} lost`,
    parity.head !== undefined && `coverage ${figures}`,
  ]
    .filter(Boolean)
    .join(' · ');
}
