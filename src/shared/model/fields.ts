// The kinds of value that stored facts are made of.
import * as v from 'valibot';

export const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
export const amount = v.pipe(v.number(), v.finite(), v.minValue(0));
export const line = v.pipe(count, v.minValue(1));
export const label = v.pipe(v.string(), v.maxLength(100_000));
export const commit = v.pipe(v.string(), v.regex(/^[0-9a-f]{40,64}$/));
export const path = v.pipe(
  v.string(),
  v.maxLength(4096),
  v.check((text) => !/^\/|(^|\/)\.\.(\/|$)/.test(text), 'Expected a path inside the repository'),
);
export const percentField = v.pipe(amount, v.maxValue(100));

export const place = { file: v.optional(path), line: v.optional(line), endLine: v.optional(line) };
