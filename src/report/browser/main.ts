// The script of report.html. The address says what is shown: the overview, or a file at a line.
import { type PageSource, SOURCES_ID } from '../page/data.js';
import { byId } from './dom.js';
import { enableFileTable } from './file-table.js';
import { highlightExcerpts } from './highlight.js';
import { entryId, memory, saveMemory } from './memory.js';
import { drawSource, goToLine } from './source-view.js';
import { firstStop } from './steps.js';
import { markWideTables } from './wide-tables.js';

const sources = JSON.parse(byId(SOURCES_ID).textContent) as PageSource[];
const overview = byId('overview');
const view = byId('source');
const folds = [...overview.querySelectorAll('details')];
const headline = document.title;

let drawn: PageSource | undefined;
/** The entry of the history that is in view. */
let shown: string | undefined;
let lastFocus: Element | null = null;

function notePlace(): void {
  if (shown === undefined) return;
  memory.tops[shown] = window.scrollY;
  if (overview.hidden) return;
  memory.overviewTop = window.scrollY;
  lastFocus = document.activeElement;
}

function showOverview(): void {
  document.title = headline;
  view.hidden = true;
  overview.hidden = false;
  if (lastFocus instanceof HTMLElement) lastFocus.focus({ preventScroll: true });
  window.scrollTo(0, memory.overviewTop);
}

function showSource(source: PageSource, line: string | null): void {
  document.title = `${source.path}${line === null ? '' : `:${line}`} · ${headline}`;
  overview.hidden = true;
  view.hidden = false;
  goToLine(view, Number(line ?? firstStop(source)));
}

async function follow(): Promise<void> {
  notePlace();
  const id = entryId();
  const query = new URLSearchParams(location.hash.slice(1));
  const source = sources.find(({ path }) => path === query.get('file'));
  if (source && drawn !== source) {
    await drawSource(view, source);
    drawn = source;
    // The reader has gone on while a large file was unpacked.
    if (id !== entryId()) return;
  }
  if (source) showSource(source, query.get('line'));
  else showOverview();
  const top = memory.tops[id];
  if (top !== undefined) window.scrollTo(0, top);
  shown = id;
}

history.scrollRestoration = 'manual';
for (const [index, fold] of folds.entries()) fold.open = memory.folds[index] ?? false;
enableFileTable(memory.table);
highlightExcerpts();
markWideTables();
window.addEventListener('hashchange', () => void follow());
window.addEventListener('pagehide', () => {
  notePlace();
  memory.folds = folds.map(({ open }) => open);
  saveMemory();
});
void follow();
