// badge.svg.
import { makeBadge } from 'badge-maker';
import { percentText } from '../headline.js';

/** The lowest percentage of each colour. */
const COLOURS: [number, string][] = [
  [90, 'brightgreen'],
  [75, 'green'],
  [60, 'yellow'],
  [40, 'orange'],
];

export function badgeOf(coverage: number): string {
  const [, color = 'red'] = COLOURS.find(([lowest]) => coverage >= lowest) ?? [];
  return makeBadge({ label: 'coverage', message: percentText(coverage), color });
}
