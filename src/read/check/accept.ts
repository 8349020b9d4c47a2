// The `accept-notes` input: marks the findings of NOTEs that the user has chosen to live with.
import { groupsOf, keyOf, unique } from '../../shared/collections.js';
import { CHECK_TITLE, isCheckNote, type Problem } from '../../shared/model/problem.js';
import { oneLine, quote, shorten, someOf } from '../../shared/text/words.js';
import { isClosing, isPreface, lengthOfAdvice } from './advice.js';
import { withAnchorsListed } from './anchors.js';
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

interface Acceptance {
  text: string;
  plain: string;
  isOneWord: boolean;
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

function entryOf(line: string): Acceptance {
  const text = oneLine(line);
  const end = text.lastIndexOf(': ') + 1;
  const items = text.slice(end).replace(QUOTES, "'").match(PIECE) ?? [];
  const names = items.filter((piece) => piece !== ',').map(plain);
  const list = { heading: singular(text.slice(0, end)), names };
  const isOneWord = text.replace(QUOTES, "'").match(PIECE)?.length === 1;
  return { text, plain: plain(text), isOneWord, heading: asHeading(text), list };
}

/** How many lines, from the first, are one undefined global that R has wrapped. */
function lengthOfWrapped(lines: string[]): number {
  const [first = ''] = lines;
  const isWrapped = (length: number): boolean => {
    const start = oneLine(lines.slice(0, length).join(' ')).search(UNDEFINED_GLOBAL);
    return start >= 0 && start < oneLine(first).length;
  };
  return [1, 2, 3].find(isWrapped) ?? 1;
}

/** By itself, the first half of a wrapped line would accept far more than the user has seen. */
function unwrapped(lines: string[]): string[] {
  const whole: string[] = [];
  for (let index = 0; index < lines.length;) {
    const length = lengthOfWrapped(lines.slice(index, index + 3));
    whole.push(lines.slice(index, index + length).join(' '));
    index += length;
  }
  return whole;
}

/** So would the heading of a list that is pasted with its items indented under it. */
function withHeadings(lines: string[]): string[] {
  return blocksOf(lines).flatMap(({ head, body }) => {
    if (isClosing(head)) return [];
    const items = withHeadings(body);
    const isHeading = items.length > 0 && head.endsWith(':');
    return isHeading ? items.map((item) => `${head} ${item}`) : [head, ...items];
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
    joined.includes(wanted) &&
    starts.some((start) => edges.has(start + wanted.length) && joined.startsWith(wanted, start));
}

function globalIn(message: string): string | undefined {
  const name = UNDEFINED_GLOBAL.exec(message)?.[1];
  return name === undefined ? undefined : `'${name}'`;
}

const listKey = ({ title, finding }: Problem): string => keyOf(title, finding?.message);

/** `listed` has the names of the list that the note is in. */
function entriesFor(note: Problem, entries: Acceptance[], listed: Set<string>): Acceptance[] {
  const heading = plain(note.title.slice(CHECK_TITLE.length));
  const { message = '', name } = note.finding ?? {};
  const isSaid = searcherIn(name === undefined ? message : `${message} ${name}`);
  // A global may be called `variable`, and must not be found in R's words about another.
  const isNamed = searcherIn(name ?? globalIn(message) ?? message);
  const ownName = plain(name ?? '');
  const ownHeading = singular(message);

  function listsIt({ list }: Acceptance): boolean {
    if (name === undefined || !list.names.includes(ownName)) return false;
    if (list.heading === '') return list.names.every((other) => listed.has(other));
    return ownHeading.endsWith(list.heading);
  }

  return entries.filter((entry) => {
    const has = entry.isOneWord ? isNamed : isSaid;
    return entry.heading === heading || has(entry.plain) || listsIt(entry);
  });
}

function matchesOf(entries: Acceptance[], notes: Problem[]): Map<Acceptance, Set<Problem>> {
  const matches = new Map(entries.map((entry) => [entry, new Set<Problem>()]));
  for (const list of groupsOf(notes, listKey)) {
    const listed = new Set(list.map(({ finding }) => plain(finding?.name ?? '')));
    for (const note of list) {
      for (const entry of entriesFor(note, entries, listed)) matches.get(entry)?.add(note);
    }
  }
  return matches;
}

const endsInColon = ({ finding }: Problem): boolean =>
  (finding?.name ?? finding?.message ?? '').endsWith(':');

/** A list may also be pasted without indentation. Its heading then stands for no other item. */
function acceptedBy(matches: Map<Acceptance, Set<Problem>>): Set<Problem> {
  const inOrder = [...matches];
  const accepted = inOrder.flatMap(([{ text }, notes], index) => {
    const [, ofNext = []] = inOrder[index + 1] ?? [];
    const isOverItem = text.endsWith(':') && [...ofNext].some((note) => notes.has(note));
    return [...notes].filter((note) => !isOverItem || endsInColon(note));
  });
  return new Set(accepted);
}

function unusedNotes(unused: string[]): string[] {
  if (unused.length === 0) return [];
  const names = unique(unused).map((text) => quote(shorten(text, 200)));
  return [`\`accept-notes\` lists ${someOf(names, MOST_NAMED)}, which no NOTE matches.`];
}

/** `lines` stand over whatever a saved report had accepted. */
export function acceptNotes(
  problems: Problem[],
  lines: string[],
): { problems: Problem[]; notes: string[] } {
  if (lines.length === 0) return { problems, notes: [] };
  const straight = withAnchorsListed(lines).map((line) => line.replace(/[‘’]/g, "'"));
  const texts = withoutAdvice(straight.filter((line) => !isPreface(line)));
  const entries = withHeadings(unwrapped(texts)).map(entryOf);

  const matches = matchesOf(entries, problems.filter(isCheckNote));
  const accepted = acceptedBy(matches);
  const unused = entries.filter((entry) => matches.get(entry)?.size === 0);
  return {
    problems: problems.map((each) => ({ ...each, isAccepted: accepted.has(each) || undefined })),
    notes: unusedNotes(accepted.size === 0 ? lines.map(oneLine) : unused.map(({ text }) => text)),
  };
}
