// Steps through the lines of a file that are worth a look.
import { MARKS, type PageSource, sourceLink } from '../page/data.js';
import { element } from './dom.js';

interface Stops {
  name: string;
  /** The first line of each run of such lines. */
  lines: number[];
}

const KINDS: [name: string, marks: string[]][] = [
  ['lost', [MARKS.lost]],
  ['new', [MARKS.newRun, MARKS.newIdle, MARKS.newUnseen]],
  ['not run', [MARKS.idle, MARKS.newIdle]],
];

/** Comments and braces between such lines do not end their run. */
function startsOfRuns(marks: string, wanted: string[]): number[] {
  const starts: number[] = [];
  let isInRun = false;
  for (let index = 0; index < marks.length; index++) {
    const mark = marks.charAt(index);
    if (mark === MARKS.uncounted) continue;
    if (wanted.includes(mark) && !isInRun) starts.push(index + 1);
    isInRun = wanted.includes(mark);
  }
  return starts;
}

/** The most urgent kind first. */
function stopsIn({ failed, marks }: PageSource): Stops[] {
  const ofMarks = KINDS.map(([name, wanted]) => ({ name, lines: startsOfRuns(marks, wanted) }));
  const all = [{ name: 'failed', lines: failed.toSorted((a, b) => a - b) }, ...ofMarks];
  return all.filter(({ lines }) => lines.length > 0);
}

/** Where a file opens if its link names no line. Old gaps alone are no reason to leave the top. */
export const firstStop = (source: PageSource): number | undefined =>
  stopsIn(source).find(({ name }) => name !== 'not run')?.lines[0];

function stepButton(path: string, { name, lines }: Stops, isForward: boolean): HTMLElement {
  const button = element('button', '', isForward ? '↓' : '↑');
  button.title = `${isForward ? 'Next' : 'Previous'}: ${name}`;
  button.setAttribute('aria-label', button.title);
  button.addEventListener('click', () => {
    const current = Number(document.querySelector<HTMLElement>('.current')?.dataset.line ?? 0);
    const line = isForward
      ? (lines.find((other) => other > current) ?? lines[0])
      : (lines.findLast((other) => other < current) ?? lines.at(-1));
    // Back should lead out of the file, and not through each step.
    history.replaceState(null, '', sourceLink(path, line));
    window.dispatchEvent(new HashChangeEvent('hashchange'));
  });
  return button;
}

export function stepButtons(source: PageSource): HTMLElement[] {
  return stopsIn(source).map((stops) => {
    const buttons = [false, true].map((isForward) => stepButton(source.path, stops, isForward));
    return element('span', 'steps', `${stops.name} `, ...buttons);
  });
}
