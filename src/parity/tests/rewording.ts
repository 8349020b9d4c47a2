// Tests that were rewritten for another framework keep neither their body nor, quite, their
// description.
import { subjectOf } from './calls.js';
import type { Pair, WrittenTest } from './written-tests.js';

const FEWEST_WORDS = 3;
const MOST_COMPARISONS = 1_000_000;

interface Described {
  test: WrittenTest;
  words: Set<string>;
  subject?: string;
}

const wordsOf = (name: string): Set<string> =>
  new Set(name.toLowerCase().match(/[\p{L}\p{N}_]+/gu));

function described(tests: Set<WrittenTest>): Described[] {
  const named = [...tests].filter(({ kind }) => kind === 'named');
  return named.map((test) => ({
    test,
    words: wordsOf(test.name),
    subject: subjectOf(test.definition),
  }));
}

/**
 * Above 0 only if one description has all the words of the other, since one changed word can make
 * it another test.
 */
function likeness(first: Set<string>, second: Set<string>): number {
  if (first.size > second.size) return likeness(second, first);
  if (first.size < FEWEST_WORDS || first.size * 2 < second.size) return 0;
  const isContained = [...first].every((word) => second.has(word));
  return isContained ? first.size / second.size : 0;
}

function alikePairs(olds: Described[], news: Described[]): (Pair & { score: number })[] {
  const candidates = [];
  for (const old of olds) {
    for (const now of news) {
      const sameSubject = old.subject !== undefined && old.subject === now.subject;
      if (old.test.file === now.test.file && !sameSubject) continue;
      const score = likeness(old.words, now.words);
      if (score > 0) candidates.push({ old: old.test, now: now.test, score });
    }
  }
  return candidates;
}

/**
 * Takes from both sets the tests that only gained or lost words, the most alike first. They must
 * have moved to another file, or call the same functions.
 */
export function takeReworded(olds: Set<WrittenTest>, news: Set<WrittenTest>): Pair[] {
  if (olds.size * news.size > MOST_COMPARISONS) return [];
  const candidates = alikePairs(described(olds), described(news));
  candidates.sort((a, b) => b.score - a.score);

  const pairs: Pair[] = [];
  for (const { old, now } of candidates) {
    if (!olds.has(old) || !news.has(now)) continue;
    olds.delete(old);
    news.delete(now);
    pairs.push({ old, now });
  }
  return pairs;
}
