// Readers for single values, as people type them.
import { listOf, quote, shorten } from '../../shared/text/words.js';
import { UserError } from '../../shared/user-error.js';

export function refuse(input: string, value: string, expected: string): never {
  throw new UserError(`${quote(input)} cannot be ${quote(shorten(value, 80))}. Use ${expected}.`);
}

export const choices = (words: readonly string[]): string => listOf(words.map(quote), 'or');

export function list(value: string): string[] {
  const items = value.split(/[,\r\n]/).map((item) => item.trim());
  return items.filter((item) => item !== '');
}

export function keyword<T extends string>(input: string, value: string, words: readonly T[]): T {
  const wanted = value.trim().toLowerCase();
  const found = words.find((word) => word.toLowerCase() === wanted);
  if (found === undefined) refuse(input, value, choices(words));
  return found;
}

/** Number() alone would also take signs, exponents and hexadecimal. */
function decimal(value: string): number | undefined {
  return /^(\d+\.?\d*|\.\d+)$/.test(value) ? Number(value) : undefined;
}

export function percentage(input: string, value: string): number | undefined {
  if (value === '') return undefined;
  const amount = decimal(value.replace(/%$/, '').trim());
  if (amount === undefined || amount > 100) {
    refuse(input, value, 'a percentage from 0 to 100, such as `80` or `92.5%`');
  }
  return amount;
}

export function minutes(input: string, value: string): number {
  const amount = decimal(value);
  if (amount === undefined || amount === 0) {
    refuse(input, value, 'a number of minutes above 0, such as `30` or `0.5`');
  }
  return amount;
}

export function wholeNumber(input: string, value: string, most: number): number {
  if (/^\d+$/.test(value) && Number(value) <= most) return Number(value);
  return refuse(input, value, `a whole number from 0 to ${most}`);
}

export interface Shard {
  index: number;
  total: number;
}

const MOST_SHARDS = 256;

export function shard(input: string, value: string): Shard | undefined {
  if (value === '') return undefined;
  const match = /^(\d+) *\/ *(\d+)$/.exec(value);
  const index = Number(match?.[1] ?? 0);
  const total = Number(match?.[2] ?? 0);
  if (index < 1 || index > total || total > MOST_SHARDS) {
    const expected = `this job's number and the number of jobs (at most ${MOST_SHARDS})`;
    refuse(input, value, `${expected}, such as \`2/4\``);
  }
  return { index, total };
}

export const forwardSlashes = (path: string): string => path.replaceAll('\\', '/');
