// Pairs tests that are nearly identical, one to one and the best first, as git finds renames.
import { groupBy } from '../../shared/collections.js';
import { wordsOfCode, wordsOfDescription } from '../../shared/text/code-words.js';
import type { Names, PackageChange } from './package-change.js';
import { callsOf, functionsOf } from './subjects.js';
import type { Pair, WrittenTest } from './written-tests.js';

// The share of words that two bodies must have in common: alone, and with other evidence.
const ALIKE_ALONE = 0.9;
const ALIKE = 0.75;
const FIGURE = /^-?\.?\d/;
const MOST_COMPARISONS = 1_000_000;

interface Profile {
  test: WrittenTest;
  /** Otherwise its words are those of its calls. */
  hasBody: boolean;
  size: number;
  counts: Map<string, number>;
  calls: Set<string>;
  description: Set<string>;
}

interface PossibleMatch {
  old: Profile;
  now: Profile;
  likeness: number;
  isInFile: boolean;
}

function profileOf(test: WrittenTest, hasBodies: boolean): Profile {
  const calls = callsOf(test.definition).map(([code]) => code);
  const words = hasBodies ? test.definition?.words?.match(/\S+/g) : calls.flatMap(wordsOfCode);
  const same = groupBy(words ?? [], (word) => word);
  return {
    test,
    hasBody: hasBodies,
    size: words?.length ?? 0,
    counts: new Map([...same].map(([word, { length }]) => [word, length])),
    calls: new Set(calls),
    description: new Set(wordsOfDescription(test.name)),
  };
}

function sharedWords(first: Map<string, number>, second: Map<string, number>): number {
  let shared = 0;
  for (const [word, count] of first) shared += Math.min(count, second.get(word) ?? 0);
  return shared;
}

/** Whether the description changed only in words that changed in the body too. */
function followsBody(own: Profile, other: Profile): boolean {
  const changed = [...own.description].filter((word) => !other.description.has(word));
  return changed.every((word) => (own.counts.get(word) ?? 0) > (other.counts.get(word) ?? 0));
}

function keepsHalfOfDescription(old: Profile, now: Profile): boolean {
  const kept = [...old.description].filter((word) => now.description.has(word));
  return kept.length * 2 >= old.description.size;
}

const ownWords = (own: Profile, other: Profile): string[] =>
  [...own.counts.keys()].filter((word) => !other.counts.has(word));

/** Whether its calls changed only in a figure, or in the name of a function or an argument. */
function triesTheSame(old: Profile, now: Profile, { base, head }: PackageChange): boolean {
  const argumentsOf = ({ test }: Profile, names: Names): string[] =>
    functionsOf(test.definition).flatMap((name) => names.argumentsOf(name) ?? []);
  const before = argumentsOf(old, base);
  const after = argumentsOf(now, head);
  const usesNewArgument = ownWords(now, old).some(
    (word) => after.includes(word) && !before.includes(word),
  );
  const inputs = new Set([...old.calls].flatMap(wordsOfCode));
  return ownWords(old, now).every((word) => {
    if (after.includes(word)) return usesNewArgument;
    return !inputs.has(word) || FIGURE.test(word) || base.has(word) || usesNewArgument;
  });
}

/** In a short test one word may be all that tells it from another, so it needs more evidence. */
function isNearlyIdentical(
  old: Profile,
  now: Profile,
  likeness: number,
  change: PackageChange,
): boolean {
  if (likeness >= ALIKE_ALONE && (old.hasBody || keepsHalfOfDescription(old, now))) return true;
  if (old.test.kind !== 'named' || now.test.kind !== 'named') return false;
  if (likeness >= ALIKE) {
    const keptCalls = [...old.calls].filter((code) => now.calls.has(code));
    if (now.size >= old.size && keptCalls.length * 2 > old.calls.size) return true;
  } else if (ownWords(old, now).length !== 1) {
    return false;
  }
  return followsBody(old, now) && followsBody(now, old) && triesTheSame(old, now, change);
}

function likenessOf(old: Profile, now: Profile): number {
  const longer = Math.max(old.size, now.size);
  if (Math.min(old.size, now.size) < longer * ALIKE) return 0;
  return sharedWords(old.counts, now.counts) / longer;
}

/** Takes its pairs from both sets. `fileNow` says where the head has an old test's file. */
export function takeAlike(
  olds: Set<WrittenTest>,
  news: Set<WrittenTest>,
  change: PackageChange,
  fileNow: (old: WrittenTest) => string | undefined,
  accepts: (old: WrittenTest, now: WrittenTest) => boolean,
): Pair[] {
  // A base from an older release has no words, and then the calls stand for the body.
  const hasBodies = [...olds].some(({ definition }) => definition?.words !== undefined);
  const profiles = (tests: Set<WrittenTest>): Profile[] =>
    [...tests].map((test) => profileOf(test, hasBodies)).filter(({ size }) => size > 0);
  const all = profiles(news);
  const byFile = groupBy(all, ({ test }) => test.file);
  const areTooMany = olds.size * news.size > MOST_COMPARISONS;

  const candidates: PossibleMatch[] = [];
  for (const old of profiles(olds)) {
    const file = fileNow(old.test);
    for (const now of areTooMany ? (byFile.get(file) ?? []) : all) {
      const likeness = likenessOf(old, now);
      const isClose = likeness >= ALIKE || (likeness > 0 && old.size === now.size);
      if (isClose) candidates.push({ old, now, likeness, isInFile: file === now.test.file });
    }
  }
  candidates.sort((a, b) => b.likeness - a.likeness || Number(b.isInFile) - Number(a.isInFile));

  const pairs: Pair[] = [];
  for (const { old, now, likeness } of candidates) {
    if (!olds.has(old.test) || !news.has(now.test)) continue;
    if (!isNearlyIdentical(old, now, likeness, change) || !accepts(old.test, now.test)) continue;
    olds.delete(old.test);
    news.delete(now.test);
    pairs.push({ old: old.test, now: now.test });
  }
  return pairs;
}
