// Tests that were rewritten for another framework keep neither their body nor, quite, their description.
import type { Test } from '../model.js';

const FEWEST_WORDS = 3;
const MOST_COMPARISONS = 1_000_000;

const wordsOf = ({ name }: Test): Set<string> =>
  new Set(name.toLowerCase().match(/[\p{L}\p{N}_]+/gu));

/** Above 0 only if one description has all the words of the other, since one changed word can make it another test. */
function likeness(first: Set<string>, second: Set<string>): number {
  const [fewer, more] = first.size <= second.size ? [first, second] : [second, first];
  const contained =
    fewer.size >= FEWEST_WORDS &&
    fewer.size * 2 >= more.size &&
    [...fewer].every((word) => more.has(word));
  return contained ? fewer.size / more.size : 0;
}

/** Takes from both sets the tests that moved to another file and only gained or lost words, the most alike first. */
export function takeReworded<T extends Test>(olds: Set<T>, news: Set<T>): [T, T][] {
  if (olds.size * news.size > MOST_COMPARISONS) return [];
  const described = (tests: Set<T>): { test: T; words: Set<string> }[] =>
    [...tests]
      .filter(({ kind }) => kind === 'named')
      .map((test) => ({ test, words: wordsOf(test) }));
  const candidates = described(news);
  const pairs = described(olds).flatMap((old) =>
    candidates.flatMap(({ test, words }) => {
      const score = test.file === old.test.file ? 0 : likeness(old.words, words);
      return score > 0 ? [{ old: old.test, test, score }] : [];
    }),
  );
  return pairs
    .sort((a, b) => b.score - a.score)
    .flatMap(({ old, test }): [T, T][] =>
      olds.has(old) && news.delete(test) && olds.delete(old) ? [[old, test]] : [],
    );
}
