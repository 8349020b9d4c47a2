// Places the differences that tools::Rdiff() prints in the .Rout.save file.
import type { Problem } from '../model.js';
import { cleanText } from '../text/clean.js';
import { shorten } from '../text/words.js';

const TITLE = 'The output differs from the saved output';
const MOST_DIFFERENCES = 200;
const HEADER = /^(\d+)(?:,\d+)?[acd](\d+)(?:,\d+)?$/;
const BANNER_START = /^(R version|R : Copyright|R Under development)/;
const BANNER_END = /quit R.$/;
const DROPPED =
  /^(Time |Loading required package|Package [A-Za-z][A-Za-z0-9]+ loaded|<(environment|promise|pointer|bytecode):|End.Don't show|\/(CreationDate|ModDate|Producer) )|options\(pager = "console"\)/;

/** Which of the two files that Rdiff was given is the saved one. */
type Order = 'saved-first' | 'saved-last';

interface Difference {
  /** Among the saved lines that Rdiff compared. */
  start: number;
  saved: string[];
  now: string[];
}

function readDifferences(diff: string[], order: Order): Difference[] {
  const savedIsFirst = order === 'saved-first';
  const savedMark = savedIsFirst ? '<' : '>';
  const nowMark = savedIsFirst ? '>' : '<';
  const differences: Difference[] = [];
  for (const line of diff) {
    const header = HEADER.exec(line);
    const current = differences.at(-1);
    if (header) {
      const [, firstStart, secondStart] = header;
      const start = Number(savedIsFirst ? firstStart : secondStart);
      differences.push({ start, saved: [], now: [] });
    } else if (line.startsWith(savedMark)) {
      current?.saved.push(line.slice(2));
    } else if (line.startsWith(nowMark)) {
      current?.now.push(line.slice(2));
    }
  }
  return differences.slice(0, MOST_DIFFERENCES);
}

/**
 * Rdiff numbers the lines that are left once it has dropped R's banner and whatever varies between
 * runs.
 */
function comparedLineNumbers(saved: string[], isOfExamples: boolean): number[] {
  const bannerStart = saved.findIndex((line) => BANNER_START.test(line));
  const bannerEnd = bannerStart < 0 ? -1 : saved.findIndex((line) => BANNER_END.test(line));
  // The examples' output starts with R's own code.
  const headerEnd = Math.max(
    saved.findLastIndex((line) => line.includes('</HEADER>')),
    isOfExamples ? saved.indexOf('> options(warn = 1)') : -1,
  );
  const isRsOwn = (line: string, index: number): boolean =>
    index <= headerEnd || (isOfExamples && line.includes('".old_wd"'));
  const numbers: number[] = [];
  let ignoring = false;
  for (const [index, line] of saved.entries()) {
    if (line.startsWith('> ## IGNORE_RDIFF_')) ignoring = line.endsWith('BEGIN');
    const inBanner = index >= bannerStart && index <= bannerEnd;
    const isDropped = inBanner || DROPPED.test(line) || isRsOwn(line, index);
    if (!ignoring && !isDropped) numbers.push(index + 1);
  }
  return numbers;
}

/** R's banner leaves two blank lines behind, which a run or a file without it lacks. */
const isLeftByBanner = ({ start, saved, now }: Difference): boolean =>
  start <= 1 && [...saved, ...now].every((text) => text.trim() === '');

/** Rdiff rewrites addresses and quotation marks before it compares. */
const lettersOf = (text = ''): string => text.replace(/0x\w+|\W|0/g, '');

/** The line stands only if it holds the text that Rdiff quotes. */
function lineOf(difference: Difference, saved: string[], numbers: number[]): number | undefined {
  const line = numbers[Math.max(difference.start - 1, 0)];
  const [quoted] = difference.saved;
  if (line === undefined || quoted === undefined) return line;
  return lettersOf(saved[line - 1]) === lettersOf(quoted) ? line : undefined;
}

function signedLines({ saved, now }: Difference): string[] {
  const removed = saved.map((text) => `-${text}`);
  const added = now.map((text) => `+${text}`);
  return [...removed, ...added];
}

function messageFrom(lines: string[], limit: number): string {
  const text = cleanText(lines.join('\n'));
  return shorten(text, limit) || TITLE;
}

export function savedOutputProblems(
  file: string,
  diff: string[],
  saved: string[],
  order: Order,
): Problem[] {
  const differences = readDifferences(diff, order);
  if (differences.length === 0) {
    return [{ level: 'warning', file, title: TITLE, message: messageFrom(diff, 4000) }];
  }
  const numbers = comparedLineNumbers(saved, file.endsWith('-Ex.Rout.save'));
  return differences
    .filter((difference) => !isLeftByBanner(difference))
    .map((difference) => ({
      level: 'warning',
      file,
      line: lineOf(difference, saved, numbers),
      title: TITLE,
      message: messageFrom(signedLines(difference), 20_000),
    }));
}
