import { fingerprint } from './fingerprint.js';

const WORD = /"(?:[^"\\]|\\.)*"|-?[\p{L}\p{N}_.]+/gu;
const PLAIN_STRING = /^"([\p{L}\p{N}_.]{1,40})"$/u;

/** A whole string is one word, so that a long message does not outweigh the code around it. */
function asOneWord(word: string): string {
  if (!word.startsWith('"')) return word;
  return PLAIN_STRING.exec(word)?.[1] ?? fingerprint(word).slice(0, 6);
}

/** The names and constants in R code. They are stored, so they must stay the same. */
export const wordsOfCode = (code: string): string[] => (code.match(WORD) ?? []).map(asOneWord);

/** The words of a description, which for RUnit is a function's name such as `test.total`. */
export const wordsOfDescription = (name: string): string[] =>
  wordsOfCode(name.replace(/^test[._]/, '').replace(/"|\.(?= |$)/g, ' '));

/** For code that R has deparsed. White space goes too, and strings stay as they are. */
export const withoutBraces = (code: string): string =>
  code.replace(/("(?:[^"\\]|\\.)*")|[{}\s]+/g, '$1');
