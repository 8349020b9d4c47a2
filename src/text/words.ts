export const number = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

export const plural = (count: number, noun: string): string =>
  `${number(count)} ${noun}${count === 1 ? '' : 's'}`;

export function listOf(items: string[], conjunction = 'and'): string {
  return items.length < 2
    ? items.join('')
    : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1) ?? ''}`;
}

/** Marks a name as code in a note or an error. */
export const quote = (name: string): string => `\`${name.replaceAll('`', "'")}\``;

export const oneLine = (text: string): string => text.replace(/\s+/g, ' ').trim();

/** At most `limit` UTF-16 units, with no character cut in half. */
export function shorten(text: string, limit: number, ending = '…'): string {
  if (text.length <= limit) return text;
  return (
    text.slice(0, Math.max(0, limit - ending.length)).replace(/[\ud800-\udbff]$/, '') + ending
  ).slice(0, limit);
}

export const lastLines = (text: string, count: number): string =>
  text.trimEnd().split('\n').slice(-count).join('\n');

/** Two decimals, as R's sprintf() gives them: an exact half goes to the even digit, where toFixed() rounds it up. */
export function twoDecimals(value: number): string {
  const isHalf = Number.isInteger(value * 8) && !Number.isInteger(value * 4);
  const text = (isHalf ? Math.round(value * 50) / 50 : value).toFixed(2);
  return text === '-0.00' ? '0.00' : text;
}

export function fileResult(file: string, tests: number, failed: number, seconds?: number): string {
  return `${file}: ${plural(tests, 'test')}${failed > 0 ? `, ${number(failed)} failed` : ''}${seconds === undefined ? '' : ` (${seconds.toFixed(1)} s)`}`;
}
