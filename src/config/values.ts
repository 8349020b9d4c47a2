// Readers for single values, as people type them.
import { listOf, quote, shorten } from '../text/words.js';
import { UserError } from '../user-error.js';

export function refuse(input: string, value: string, expected: string): never {
  throw new UserError(`${quote(input)} cannot be ${quote(shorten(value, 80))}. Use ${expected}.`);
}

export const choices = (words: readonly string[]): string => listOf(words.map(quote), 'or');

export const list = (value: string): string[] =>
  value
    .split(/[,\r\n]/)
    .map((item) => item.trim())
    .filter(Boolean);

export function keyword<T extends string>(input: string, value: string, words: readonly T[]): T {
  return (
    words.find((word) => word.toLowerCase() === value.trim().toLowerCase()) ??
    refuse(input, value, choices(words))
  );
}

const decimal = (value: string): number =>
  /^(\d+\.?\d*|\.\d+)$/.test(value) ? Number(value) : NaN;

export function percentage(input: string, value: string): number | undefined {
  if (value === '') return undefined;
  const amount = decimal(value.replace(/%$/, '').trim());
  return amount <= 100
    ? amount
    : refuse(input, value, 'a percentage from 0 to 100, such as `80` or `92.5%`');
}

export function minutes(input: string, value: string): number {
  const amount = decimal(value);
  return amount > 0
    ? amount
    : refuse(input, value, 'a number of minutes above 0, such as `30` or `0.5`');
}

export interface Shard {
  index: number;
  total: number;
}

const MOST_SHARDS = 256;

export function shard(input: string, value: string): Shard | undefined {
  if (value === '') return undefined;
  const [index = 0, total = 0] = /^(\d+) *\/ *(\d+)$/.exec(value)?.slice(1).map(Number) ?? [];
  const valid = index >= 1 && index <= total && total <= MOST_SHARDS;
  return valid
    ? { index, total }
    : refuse(
        input,
        value,
        `this job's number and the number of jobs (at most ${MOST_SHARDS}), such as \`2/4\``,
      );
}

export const forwardSlashes = (path: string): string => path.replaceAll('\\', '/');
