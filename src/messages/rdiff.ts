// Places the differences that tools::Rdiff() prints in the .Rout.save file.
import type { Problem } from '../model.js';
import { cleanText } from '../text/clean.js';
import { shorten } from '../text/words.js';

const TITLE = 'The output differs from the saved output';
const MOST_HUNKS = 200;

interface Hunk {
  start: number;
  saved: string[];
  now: string[];
}

function readHunks(diff: string[], order: 'saved-first' | 'saved-last'): Hunk[] {
  const hunks: Hunk[] = [];
  for (const line of diff) {
    const header = /^(\d+)(?:,\d+)?[acd](\d+)(?:,\d+)?$/.exec(line);
    if (header)
      hunks.push({ start: Number(header[order === 'saved-first' ? 1 : 2]), saved: [], now: [] });
    else if (/^[<>]/.test(line))
      hunks
        .at(-1)
        ?.[line.startsWith('<') === (order === 'saved-first') ? 'saved' : 'now'].push(
          line.slice(2),
        );
  }
  return hunks.slice(0, MOST_HUNKS);
}

const DROPPED =
  /^(Time |Loading required package|Package [A-Za-z][A-Za-z0-9]+ loaded|<(environment|promise|pointer|bytecode):|\/(CreationDate|ModDate|Producer) )/;

/** Rdiff numbers the lines that are left once it has dropped R's banner and whatever varies between runs. */
function comparedLines(saved: string[]): number[] {
  const top = saved.findIndex((line) =>
    /^(R version|R : Copyright|R Under development)/.test(line),
  );
  const bottom = top < 0 ? -1 : saved.findIndex((line) => /quit R.$/.test(line));
  let ignoring = false;
  return saved.flatMap((line, index) => {
    if (line.startsWith('> ## IGNORE_RDIFF_')) ignoring = line.endsWith('BEGIN');
    return ignoring || (index >= top && index <= bottom) || DROPPED.test(line) ? [] : [index + 1];
  });
}

export function savedOutputProblems(
  file: string,
  diff: string[],
  saved: string[],
  order: 'saved-first' | 'saved-last',
): Problem[] {
  const hunks = readHunks(diff, order);
  if (hunks.length === 0)
    return [
      {
        level: 'warning',
        file,
        title: TITLE,
        message: shorten(cleanText(diff.join('\n')), 4000) || TITLE,
      },
    ];
  const numbers = comparedLines(saved);
  const letters = (text = ''): string => text.replace(/0x\w+|\W|0/g, '');
  // R's banner leaves two blank lines behind, which a run or a file without it lacks.
  const isBanner = ({ start, saved: old, now }: Hunk): boolean =>
    start <= 1 && [...old, ...now].every((text) => text.trim() === '');
  return hunks
    .filter((hunk) => !isBanner(hunk))
    .map((hunk) => {
      const line = numbers[Math.max(hunk.start - 1, 0)];
      // The line stands only if it holds the text that Rdiff quotes.
      const sure =
        line !== undefined &&
        (hunk.saved.length === 0 || letters(saved[line - 1]) === letters(hunk.saved[0]));
      const message = shorten(
        cleanText(
          [...hunk.saved.map((text) => `-${text}`), ...hunk.now.map((text) => `+${text}`)].join(
            '\n',
          ),
        ),
        20_000,
      );
      return {
        level: 'warning',
        file,
        line: sure ? line : undefined,
        title: TITLE,
        message: message || TITLE,
      };
    });
}
