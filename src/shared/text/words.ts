import type { Place } from '../model/problem.js';

export const number = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

export const plural = (count: number, noun: string): string =>
  `${number(count)} ${noun}${count === 1 ? '' : 's'}`;

export function listOf(items: string[], conjunction = 'and'): string {
  if (items.length < 2) return items.join('');
  const allButLast = items.slice(0, -1).join(', ');
  return `${allButLast} ${conjunction} ${items.at(-1) ?? ''}`;
}

/** Marks a name as code in a note or an error. */
export const quote = (name: string): string => `\`${name.replaceAll('`', "'")}\``;

export const oneLine = (text: string): string => text.replace(/\s+/g, ' ').trim();

/** At most `limit` UTF-16 units, with no character cut in half. */
export function shorten(text: string, limit: number, ending = '…'): string {
  if (text.length <= limit) return text;
  const room = Math.max(0, limit - ending.length);
  const kept = text.slice(0, room).replace(/[\ud800-\udbff]$/, '');
  return (kept + ending).slice(0, limit);
}

/** R, like compilers, takes a bare carriage return for the end of a line. */
export const sourceLines = (text: string): string[] => text.split(/\r\n?|\n/);

export const lastLines = (text: string, count: number): string =>
  text.trimEnd().split('\n').slice(-count).join('\n');

/**
 * Two decimals, as R's sprintf() gives them: an exact half goes to the even digit, where toFixed()
 * rounds it up.
 */
export function twoDecimals(value: number): string {
  // Only odd eighths, such as 0.125, lie exactly between two hundredths in binary.
  const isHalf = Number.isInteger(value * 8) && !Number.isInteger(value * 4);
  const rounded = isHalf ? Math.round(value * 50) / 50 : value;
  const text = rounded.toFixed(2);
  return text === '-0.00' ? '0.00' : text;
}

export function fileResult(file: string, tests: number, failed: number, seconds?: number): string {
  const failures = failed > 0 ? `, ${number(failed)} failed` : '';
  const time = seconds === undefined ? '' : ` (${seconds.toFixed(1)} s)`;
  return `${file}: ${plural(tests, 'test')}${failures}${time}`;
}

/** The first few items, and a count of the rest. */
export function someOf(items: string[], most = 3, conjunction = 'and'): string {
  const shown = items.slice(0, most);
  if (items.length > most) shown.push(`${number(items.length - most)} more`);
  return listOf(shown, conjunction);
}

export const lineText = ({ line, endLine }: Place): string =>
  endLine !== undefined && endLine !== line ? `${line}–${endLine}` : String(line);

export const placeText = (place: Place): string =>
  place.line === undefined ? (place.file ?? '') : `${place.file}:${lineText(place)}`;
