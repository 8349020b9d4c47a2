// The `accept-notes` input: marks the findings of NOTEs that the user has chosen to live with.
import { groupBy, keyOf, unique } from '../../collections.js';
import { CHECK_TITLE, isCheckNote, type Problem } from '../../model/problem.js';
import { oneLine, quote, shorten, someOf } from '../../text/words.js';
import { CLOSING_LIST, IMPORT_ADVICE, lengthOfAdvice } from './advice.js';
import { blocksOf, UNDEFINED_GLOBAL } from './findings.js';

const QUOTES = /['"`‘’“”]/g;
/** A name in quotes, or else a word, or else the mark that ends a word. */
const PIECE = /(?<!\w)'[^']{1,200}'(?!\w)|(?:[^\s'"`.,:;]|[.,:;](?!\s|$))+|[.,:;]/g;
const MOST_NAMED = 20;

/** Quotes, case and white space make no difference. */
const plain = (text: string): string => text.replace(QUOTES, '').replace(/\s+/g, '').toLowerCase();

/** R words a list's heading by the number of its items. */
const singular = (text: string): string =>
  plain(text.replace(/ies\b/gi, 'y').replace(/s\b|\ba /gi, ''));

interface Entry {
  text: string;
  plain: string;
  /** What it would be as a check's heading. */
  heading: string;
  /** What it would be as a list: its heading, which may be empty, and its items. */
  list: { heading: string; names: string[] };
}

function asHeading(text: string): string {
  const [start = ''] = text.replace(/^[*❯> ]*(?:R CMD check: )?/i, '').split(/\.\.\.|…/);
  // A single word, such as "examples", is as likely to be a file's name.
  const isShortened = !/^(?:checking|running|re-building) /i.test(start) && /\S \S/.test(start);
  return plain(isShortened ? `checking ${start}` : start);
}

function entryOf(line: string): Entry {
  const text = oneLine(line);
  const end = text.lastIndexOf(': ') + 1;
  const items = text.slice(end).replace(QUOTES, "'").match(PIECE) ?? [];
  const names = items.filter((piece) => piece !== ',').map(plain);
  const list = { heading: singular(text.slice(0, end)), names };
  return { text, plain: plain(text), heading: asHeading(text), list };
}

/**
 * Lines that are pasted with their indentation belong together. By itself, the heading of a list or
 * the first half of a wrapped line would accept far more than the user has seen.
 */
function joinedLines(lines: string[]): string[] {
  return blocksOf(lines).flatMap(({ head, body }) => {
    const joined = oneLine([head, ...body].join(' '));
    const isWrapped = UNDEFINED_GLOBAL.test(joined) && !UNDEFINED_GLOBAL.test(head);
    if (isWrapped && blocksOf(body).length === body.length && body.length <= 2) return [joined];
    const leadsOn = body.length > 0 && (head.endsWith(':') || head.trim() === IMPORT_ADVICE);
    if (leadsOn) return joinedLines(body).map((line) => `${head} ${line}`);
    return [head, ...joinedLines(body)];
  });
}

/** Advice is no finding, but comes along when a whole NOTE is pasted. */
function withoutAdvice(lines: string[]): string[] {
  const kept: string[] = [];
  for (let index = 0; index < lines.length;) {
    const length = lengthOfAdvice(lines, index);
    if (length === 0) kept.push(lines[index] ?? '');
    index += Math.max(length, 1);
  }
  return kept;
}

const isClosing = ({ text }: Entry): boolean =>
  text.startsWith(CLOSING_LIST) || text.startsWith(IMPORT_ADVICE);

/** Tests for whole words and names only, so that `price` is not found in `price_net`. */
function searcherIn(text: string): (wanted: string) => boolean {
  const edges = new Set([0]);
  let joined = '';
  for (const piece of text.match(PIECE) ?? []) {
    joined += plain(piece);
    edges.add(joined.length);
  }
  const starts = [...edges];
  return (wanted) =>
    wanted !== '' &&
    starts.some((start) => edges.has(start + wanted.length) && joined.startsWith(wanted, start));
}

const listKey = ({ title, finding }: Problem): string => keyOf(title, finding?.message);

/** `listed` has the names of the list that the note is in. */
function entriesFor(note: Problem, entries: Entry[], listed: Set<string>): Entry[] {
  const heading = plain(note.title.slice(CHECK_TITLE.length));
  const { message = '', name } = note.finding ?? {};
  const isSaid = searcherIn(name === undefined ? message : `${message} ${name}`);
  const ownName = plain(name ?? '');
  const ownHeading = singular(message);

  function listsIt({ list }: Entry): boolean {
    if (name === undefined || !list.names.includes(ownName)) return false;
    if (list.heading === '') return list.names.every((other) => listed.has(other));
    return ownHeading.endsWith(list.heading);
  }

  return entries.filter(
    (entry) => entry.heading === heading || isSaid(entry.plain) || listsIt(entry),
  );
}

function unusedNotes(unused: string[]): string[] {
  if (unused.length === 0) return [];
  const names = unique(unused).map((text) => quote(shorten(text, 200)));
  return [`In \`accept-notes\`, no NOTE's finding matches ${someOf(names, MOST_NAMED)}.`];
}

/** `lines` stand over whatever a saved report had accepted. */
export function acceptNotes(
  problems: Problem[],
  lines: string[],
): { problems: Problem[]; notes: string[] } {
  if (lines.length === 0) return { problems, notes: [] };
  const straight = lines.map((line) => line.replace(/[‘’]/g, "'"));
  const entries = joinedLines(withoutAdvice(straight)).map(entryOf);

  const used = new Set<Entry>();
  const accepted = new Set<Problem>();
  for (const list of groupBy(problems.filter(isCheckNote), listKey).values()) {
    const listed = new Set(list.map(({ finding }) => plain(finding?.name ?? '')));
    for (const note of list) {
      const matching = entriesFor(note, entries, listed);
      for (const entry of matching) used.add(entry);
      if (matching.length > 0) accepted.add(note);
    }
  }

  const unused = entries.filter((entry) => !used.has(entry) && !isClosing(entry));
  return {
    problems: problems.map((each) => ({ ...each, isAccepted: accepted.has(each) || undefined })),
    notes: unusedNotes(used.size === 0 ? lines.map(oneLine) : unused.map(({ text }) => text)),
  };
}
