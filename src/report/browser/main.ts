// The script of report.html. The address says what is shown: the overview, or a file at a line.
import { type PageSource, SOURCES_ID } from '../page/data.js';
import { byId } from './dom.js';
import { enableFileTable } from './file-table.js';
import { highlightExcerpts } from './highlight.js';
import { drawSource, goToLine } from './source-view.js';

const sources = JSON.parse(byId(SOURCES_ID).textContent) as PageSource[];
const overview = byId('overview');
const view = byId('source');

let drawn: PageSource | undefined;
let leftAt: { focus: Element | null; top: number } | undefined;

function showOverview(): void {
  view.hidden = true;
  overview.hidden = false;
  if (!leftAt) return;
  if (leftAt.focus instanceof HTMLElement) leftAt.focus.focus({ preventScroll: true });
  window.scrollTo(0, leftAt.top);
}

async function follow(): Promise<void> {
  const query = new URLSearchParams(location.hash.slice(1));
  const source = sources.find(({ path }) => path === query.get('file'));
  if (!source) {
    showOverview();
    return;
  }
  if (!overview.hidden) leftAt = { focus: document.activeElement, top: window.scrollY };
  if (drawn !== source) await drawSource(view, source);
  drawn = source;
  overview.hidden = true;
  view.hidden = false;
  goToLine(view, Number(query.get('line')));
}

enableFileTable();
highlightExcerpts();
window.addEventListener('hashchange', () => void follow());
void follow();
