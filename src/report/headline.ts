import { gainedChecks, type Rewrite } from '../compare/tests/rewrites.js';
import { sum } from '../shared/collections.js';
import { number, plural, twoDecimals } from '../shared/text/words.js';
import { coverageDelta, type Report } from './report.js';
import { verdict } from './verdict.js';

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
  if (losses.length > 0) parts.push(`${losses.join(' and ')} lost`);
  if (gone > 0) parts.push(rewriteText(gone, rewrites));
  if (parity.head !== undefined) parts.push(`coverage ${coverageText(parity.base, parity.head)}`);
  return parts.join(' · ');
}
