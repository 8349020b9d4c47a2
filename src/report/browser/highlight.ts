// Colours source code, line by line.
import hljs from 'highlight.js/lib/core';
import cpp from 'highlight.js/lib/languages/cpp';
import fortran from 'highlight.js/lib/languages/fortran';
import r from 'highlight.js/lib/languages/r';
import { element } from './dom.js';

const LANGUAGES = [
  { name: 'r', definition: r, files: /\.([rsq]|rin)$/i },
  { name: 'cpp', definition: cpp, files: /\.(c|cc|cpp|h|hpp)$/i },
  { name: 'fortran', definition: fortran, files: /\.f(9[05])?$/i },
];
// More would keep the reader waiting.
const LONGEST_COLOURED = 400_000;

for (const { name, definition } of LANGUAGES) hljs.registerLanguage(name, definition);

type Pieces = (Node | string)[];

/** A string or a comment may span lines, so each line gets its own piece of it. */
function addPieces(node: Node, className: string, lines: Pieces[]): void {
  if (node instanceof HTMLElement) {
    for (const child of node.childNodes) addPieces(child, node.className, lines);
    return;
  }
  for (const [index, text] of (node.textContent ?? '').split('\n').entries()) {
    if (index > 0) lines.push([]);
    lines.at(-1)?.push(className === '' ? text : element('span', className, text));
  }
}

export function colouredLines(path: string, text: string): Pieces[] {
  const language = LANGUAGES.find(({ files }) => files.test(path))?.name;
  if (!language || text.length > LONGEST_COLOURED) return text.split('\n').map((line) => [line]);
  // The library escapes the text, and nothing in a template runs or loads.
  const template = document.createElement('template');
  template.innerHTML = hljs.highlight(text, { language, ignoreIllegals: true }).value;
  const lines: Pieces[] = [[]];
  for (const node of template.content.childNodes) addPieces(node, '', lines);
  return lines;
}

export function highlightExcerpts(): void {
  for (const excerpt of document.querySelectorAll<HTMLElement>('.excerpt')) {
    const cells = [...excerpt.querySelectorAll('code')];
    const text = cells.map(({ textContent }) => textContent).join('\n');
    for (const [index, pieces] of colouredLines(excerpt.dataset.file ?? '', text).entries()) {
      cells[index]?.replaceChildren(...pieces);
    }
  }
}
