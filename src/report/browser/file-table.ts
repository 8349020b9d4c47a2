// Sorts and filters the table of files.
import { byId } from './dom.js';

function compareCells(a: HTMLTableRowElement, b: HTMLTableRowElement, column: number): number {
  const first = a.cells[column]?.dataset.value ?? '';
  const second = b.cells[column]?.dataset.value ?? '';
  return column === 0 ? first.localeCompare(second) : Number(first) - Number(second);
}

function sortBy(heading: HTMLTableCellElement, body: HTMLTableSectionElement): void {
  const descends = heading.getAttribute('aria-sort') === 'ascending';
  for (const other of heading.parentElement?.children ?? []) other.removeAttribute('aria-sort');
  heading.setAttribute('aria-sort', descends ? 'descending' : 'ascending');
  const direction = descends ? -1 : 1;
  const rows = [...body.rows].sort((a, b) => direction * compareCells(a, b, heading.cellIndex));
  body.append(...rows);
}

function filterBy(text: string, body: HTMLTableSectionElement): void {
  const rows = [...body.rows];
  for (const row of rows) {
    const path = row.cells[0]?.dataset.value ?? '';
    row.hidden = !path.toLowerCase().includes(text.trim().toLowerCase());
  }
  const shown = rows.filter(({ hidden }) => !hidden);
  byId('shown').textContent = `${shown.length} of ${rows.length}`;
}

export function enableFileTable(): void {
  const body = document.querySelector<HTMLTableSectionElement>('#files tbody');
  const filter = document.querySelector<HTMLInputElement>('#filter');
  if (!body || !filter) return;
  for (const heading of document.querySelectorAll<HTMLTableCellElement>('#files th')) {
    heading.addEventListener('click', () => {
      sortBy(heading, body);
    });
  }
  filter.addEventListener('input', () => {
    filterBy(filter.value, body);
  });
}
