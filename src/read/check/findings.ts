// Divides what a step of R CMD check says into findings, each of which is about one thing.
import type { NonEmpty } from '../../shared/collections.js';
import { oneLine } from '../../shared/text/words.js';
import { CLOSING_LIST, IMPORT_ADVICE, isClosing, isPreface, lengthOfAdvice } from './advice.js';
import { withAnchorsListed } from './anchors.js';

export interface Finding {
  /** What R says, on one line. In a list, that is the list's heading. */
  says: string;
  /** In a list, the item: a name, a path or a line of code. */
  name?: string;
  /** As R printed it, without the other items of its list. */
  lines: string[];
  advice: string[];
}

/** A line and those that are indented under it. */
interface IndentedBlock {
  head: string;
  body: string[];
}

export const UNDEFINED_GLOBAL =
  /: no visible (?:binding for (?:global variable|'<<-' assignment to)|global function definition for) '([^']{1,500})'/;
const QUOTED = /'([^']{1,500})'/g;
const HEADS_LIST = /:$|^Undocumented arguments in |object files\/libraries$/;
const LISTS_WORDS = /object files|\bflags?\b|not registered|not in code|delayed registration/;
/** R goes on with a finding in these lines without indenting them. */
const GOES_ON =
  /^(?:Standardiz|In title case that is|(?:is|are) not mentioned|will install at|with calls to \.Internal|are (?:only usable|unused as)|A package almost never|including flag|Please add one|as necessary\.$|\d+:(?: |$)|'[^']*'$)/;
const SLOW_EXAMPLES = /^Examples with CPU /;
const DEEPEST_LIST = 3;
/** A heading is kept with each of its items. */
const LONGEST_HEADING = 300;

const indentOf = (line: string): number => line.search(/\S/);

export const quotedIn = (text: string): string[] =>
  [...text.matchAll(QUOTED)].map(([, name = '']) => name);

const isOnlyNames = (text: string): boolean =>
  text.includes("'") && /^[\s,]*$/.test(text.replace(QUOTED, ''));

export function blocksOf(lines: string[]): IndentedBlock[] {
  const blocks: IndentedBlock[] = [];
  for (const line of lines.filter((text) => text.trim() !== '')) {
    const last = blocks.at(-1);
    if (last && indentOf(line) > indentOf(last.head)) last.body.push(line);
    else blocks.push({ head: line, body: [] });
  }
  return blocks;
}

function whole(lines: string[]): Finding {
  return { says: oneLine(lines.join(' ')), lines, advice: [] };
}

function item(headings: string[], name: string, lines: string[]): Finding {
  return { says: oneLine(headings.join(' ')), name, lines: [...headings, ...lines], advice: [] };
}

function quotedItems(headings: string[], text: string): Finding[] {
  return quotedIn(text).map((name) => item(headings, name, [`  '${name}'`]));
}

/** The names that follow a colon, as in "Packages unavailable to check Rd xrefs: 'a', 'b'". */
function inlineList({ head, body }: IndentedBlock, headings: string[]): Finding[] | undefined {
  const end = head.lastIndexOf(": '") + 1;
  const names = [head.slice(end), ...body].join(' ');
  if (end === 0 || end > LONGEST_HEADING || !isOnlyNames(names)) return undefined;
  return quotedItems([...headings, head.slice(0, end)], names);
}

function itemsOf(block: IndentedBlock, headings: string[]): Finding[] {
  const { head, body } = block;
  const lines = [head, ...body];
  const text = oneLine(lines.join(' '));
  if (isOnlyNames(text)) return quotedItems(headings, text);
  const mayBeHeading = head.length <= LONGEST_HEADING && headings.length < DEEPEST_LIST;
  const inline = inlineList(block, headings);
  if (inline) return inline;

  const isList = body.length > 0 && (HEADS_LIST.test(head) || isOnlyNames(body.join(' ')));
  if (isList && mayBeHeading && !UNDEFINED_GLOBAL.test(text)) {
    return blocksOf(body).flatMap((inner) => itemsOf(inner, [...headings, head]));
  }
  if (headings.length === 0) return [whole(lines)];
  if (!LISTS_WORDS.test(headings.join(' '))) return [item(headings, text, lines)];
  return text.split(' ').map((word) => item(headings, word, [`  ${word}`]));
}

/** R prints a generic's arguments, and then those of the method that differs. */
const isSignature = ({ body }: IndentedBlock): boolean =>
  body[0]?.trim().startsWith('function(') ?? false;

function findingsOfBlocks(blocks: IndentedBlock[]): Finding[] {
  const runs: NonEmpty<IndentedBlock>[] = [];
  for (const block of blocks) {
    const run: IndentedBlock[] = runs.at(-1) ?? [];
    const isMethod = run.length === 1 && run.every(isSignature) && isSignature(block);
    if (run.length > 0 && (isMethod || GOES_ON.test(block.head))) run.push(block);
    else runs.push([block]);
  }

  // Some lists are not indented. They go on to the end of their paragraph.
  let headings: string[] = [];
  return runs.flatMap(([first, ...others], index) => {
    const lines = [first, ...others].flatMap(({ head, body }) => [head, ...body]);
    const isHeading = lines.length === 1 && first.head.endsWith(':') && index < runs.length - 1;
    if (isHeading && headings.length === 0 && first.head.length <= LONGEST_HEADING) {
      headings = lines;
      return [];
    }
    if (others.length === 0) return itemsOf(first, headings);
    return [headings.length > 0 ? item(headings, oneLine(lines.join(' ')), lines) : whole(lines)];
  });
}

function paragraphsOf(lines: string[]): IndentedBlock[][] {
  const paragraphs = lines.join('\n').split(/\n\n(?=\S)/);
  return paragraphs.map((paragraph) => blocksOf(paragraph.split('\n')));
}

/** A table, whose first row names its columns. */
function slowExamples(heading: string, rows: string[]): Finding[] {
  return rows.flatMap((row) => {
    const name = /^\S+/.exec(row)?.[0];
    return name === undefined ? [] : [item([heading], name, [row])];
  });
}

/** Gives each undefined function the import that R suggests for it. */
function adviseImports(findings: Finding[], suggestions: string[]): void {
  const packageOf = new Map<string, string>();
  for (const call of suggestions.join(' ').split('importFrom(')) {
    const [from = '', ...names] = quotedIn(call.replaceAll('"', "'"));
    for (const name of names) packageOf.set(name, from);
  }
  for (const { says, advice } of findings) {
    const name = UNDEFINED_GLOBAL.exec(says)?.[1] ?? '';
    const from = packageOf.get(name);
    if (from !== undefined) advice.push(`Consider adding importFrom("${from}", "${name}").`);
  }
}

/** The closing list only repeats the findings above it, unless some of those are missing. */
function onlyInList(findings: Finding[], list: string[]): Finding[] {
  const named = findings.map(({ says }) => UNDEFINED_GLOBAL.exec(says)?.[1] ?? '');
  const words = new Set(named.flatMap((name) => name.split(' ')));
  const others = oneLine(list.join(' ')).split(' ');
  return others
    .filter((word) => word !== '' && !words.has(word))
    .map((word) => item(['Undefined global:'], word, [`  ${word}`]));
}

/** The lines up to some advice, and that advice. */
interface Passage {
  lines: string[];
  advice: string[];
}

function passagesOf(lines: string[]): Passage[] {
  let current: Passage = { lines: [], advice: [] };
  const passages = [current];
  for (let index = 0; index < lines.length;) {
    const length = lengthOfAdvice(lines, index);
    const taken = lines.slice(index, index + Math.max(length, 1));
    index += taken.length;
    if (length > 0) {
      current.advice.push(...taken);
    } else if (current.advice.length === 0) {
      current.lines.push(...taken);
    } else if (taken[0] !== '') {
      current = { lines: taken, advice: [] };
      passages.push(current);
    }
  }
  return passages;
}

export function findingsIn(lines: string[]): Finding[] {
  const [firstLine = '', ...rows] = lines;
  if (SLOW_EXAMPLES.test(firstLine)) return slowExamples(firstLine, rows);

  const closing: IndentedBlock[] = [];
  const passages = passagesOf(withAnchorsListed(lines).filter((line) => !isPreface(line)));
  const findings = passages.flatMap((passage) => {
    const paragraphs = paragraphsOf(passage.lines);
    const closes = paragraphs.flat().filter(({ head }) => isClosing(head));
    closing.push(...closes);
    const found = paragraphs.flatMap((blocks) =>
      findingsOfBlocks(blocks.filter(({ head }) => !isClosing(head))),
    );
    // Said once, with the first item of the last list.
    const advised = found.find(({ says }) => says === found.at(-1)?.says);
    if (closes.length === 0) advised?.advice.push(...passage.advice);
    return found;
  });

  const bodyOf = (heading: string): string[] =>
    closing.filter(({ head }) => head === heading).flatMap(({ body }) => body);
  adviseImports(findings, bodyOf(IMPORT_ADVICE));
  return [...findings, ...onlyInList(findings, bodyOf(CLOSING_LIST))];
}
