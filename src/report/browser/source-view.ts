// One file's source, with what became of each line.
import { MARKS, OVERVIEW_LINK, type PageSource, sourceLink } from '../page/data.js';
import { element, link } from './dom.js';
import { colouredLines } from './highlight.js';
import { stepButtons } from './steps.js';

interface Look {
  className: string;
  /** Says without colour what the colour says. */
  sign: string;
  meaning: string;
}

const PLAIN: Look = { className: '', sign: '', meaning: '' };
const FAILED: Look = { className: 'failed', sign: '▶', meaning: 'failed here' };
const LOOKS = new Map<string, Look>([
  [MARKS.run, { className: 'run', sign: '✓', meaning: 'runs' }],
  [MARKS.idle, { className: 'idle', sign: '✗', meaning: 'never runs' }],
  [MARKS.lost, { className: 'lost', sign: 'lost', meaning: 'ran at the base' }],
  [MARKS.newRun, { className: 'run', sign: 'new ✓', meaning: 'is new, and runs' }],
  [MARKS.newIdle, { className: 'idle', sign: 'new ✗', meaning: 'is new, and never runs' }],
  [MARKS.unseen, { className: 'unseen', sign: '?', meaning: 'is not measured' }],
  [MARKS.newUnseen, { className: 'unseen', sign: 'new ?', meaning: 'is new, and not measured' }],
]);
// The browser lays out only the parts that are in view.
const LINES_IN_A_PART = 200;

async function textOf({ text, isPacked }: PageSource): Promise<string> {
  if (!isPacked) return text;
  const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  return new Response(unpacked).text();
}

function lookOf(source: PageSource, line: number): Look {
  if (source.failed.includes(line)) return FAILED;
  return LOOKS.get(source.marks.charAt(line - 1)) ?? PLAIN;
}

function legend(looks: Set<Look>): HTMLElement {
  const used = [...LOOKS.values(), FAILED].filter((look) => looks.has(look));
  const items = used.map(({ className, sign, meaning }) =>
    element('span', `key ${className}`, element('b', '', sign), ` ${meaning}`),
  );
  return element('p', 'legend', ...items);
}

function lineNumber(path: string, line: number): HTMLElement {
  const number = link(sourceLink(path, line), 'number', String(line));
  // With a tab stop on each line, the keyboard would never get past the file.
  number.tabIndex = -1;
  return number;
}

function testFileNote(testFile: string, look: Look): HTMLElement {
  const name = testFile.replace(/[^, ]*\//g, '');
  const note = element('span', 'by', look.className === 'lost' ? `was ${name}` : name);
  note.title = testFile;
  return note;
}

function faultList(faults: string[]): HTMLElement {
  const title = faults.length === 1 ? '1 planted fault' : `${faults.length} planted faults`;
  const items = faults.map((text) => element('li', '', text));
  return element('details', 'faults', element('summary', '', title), element('ul', '', ...items));
}

export async function drawSource(view: HTMLElement, source: PageSource): Promise<void> {
  const testFiles = new Map(
    source.ranBy.flatMap(([testFile, lines]) => lines.map((line) => [line, testFile] as const)),
  );
  const looks = new Set<Look>();
  const rows = colouredLines(source.path, await textOf(source)).map((pieces, index) => {
    const line = index + 1;
    const look = lookOf(source, line);
    looks.add(look);
    const row = element(
      'div',
      `line ${look.className}`,
      lineNumber(source.path, line),
      element('span', 'mark', look.sign),
      element('code', '', ...pieces),
    );
    row.id = `line-${line}`;
    row.dataset.line = String(line);
    const testFile = testFiles.get(line);
    if (testFile) row.append(testFileNote(testFile, look));
    const faults = source.faults.filter(([at]) => at === line).map(([, text]) => text);
    return faults.length > 0 ? element('div', '', row, faultList(faults)) : row;
  });

  const code = element('div', 'code');
  for (let start = 0; start < rows.length; start += LINES_IN_A_PART) {
    code.append(element('div', 'part', ...rows.slice(start, start + LINES_IN_A_PART)));
  }
  const heading = element('h2', '', source.path);
  heading.tabIndex = -1;
  const back = link(OVERVIEW_LINK, 'back', '← Overview');
  const bar = element('nav', 'file-bar', back, heading, ...stepButtons(source));
  view.replaceChildren(bar, legend(looks), code);
}

export function goToLine(view: HTMLElement, line: number): void {
  view.querySelector('.current')?.classList.remove('current');
  const row = document.getElementById(`line-${line}`);
  // A button that steps keeps the focus, so that it can be pressed again.
  const isStepping = document.activeElement?.matches('.steps button') ?? false;
  if (!isStepping) view.querySelector('h2')?.focus({ preventScroll: true });
  row?.classList.add('current');
  if (row) row.scrollIntoView({ block: 'center' });
  else window.scrollTo(0, 0);
}
