// Sorts and filters the table of files.
import { byId } from './dom.js';
import type { TableState } from './memory.js';

function compareCells(a: HTMLTableRowElement, b: HTMLTableRowElement, column: number): number {
  const first = a.cells[column]?.dataset.value ?? '';
  const second = b.cells[column]?.dataset.value ?? '';
  return column === 0 ? first.localeCompare(second) : Number(first) - Number(second);
}

function sortRows(
  { sort }: TableState,
  headings: HTMLElement[],
  body: HTMLTableSectionElement,
): void {
  if (!sort) return;
  const { column, descends } = sort;
  for (const heading of headings) heading.removeAttribute('aria-sort');
  headings[column]?.setAttribute('aria-sort', descends ? 'descending' : 'ascending');
  const direction = descends ? -1 : 1;
  // Rows that tie go by their names, so that a reload gives the same order.
  const order = (a: HTMLTableRowElement, b: HTMLTableRowElement): number =>
    direction * compareCells(a, b, column) || compareCells(a, b, 0);
  body.append(...[...body.rows].sort(order));
}

function filterRows({ filter }: TableState, body: HTMLTableSectionElement): void {
  const rows = [...body.rows];
  for (const row of rows) {
    const path = row.cells[0]?.dataset.value ?? '';
    row.hidden = !path.toLowerCase().includes(filter.trim().toLowerCase());
  }
  const shown = rows.filter(({ hidden }) => !hidden);
  byId('shown').textContent = filter === '' ? '' : `${shown.length} of ${rows.length}`;
}

/** It starts from `state`, and keeps that up to date. */
export function enableFileTable(state: TableState): void {
  const body = document.querySelector<HTMLTableSectionElement>('#files tbody');
  const input = document.querySelector<HTMLInputElement>('#filter');
  if (!body || !input) return;
  const headings = [...document.querySelectorAll<HTMLElement>('#files th')];
  for (const [column, heading] of headings.entries()) {
    heading.addEventListener('click', () => {
      state.sort = { column, descends: state.sort?.column === column && !state.sort.descends };
      sortRows(state, headings, body);
    });
  }
  input.addEventListener('input', () => {
    state.filter = input.value;
    filterRows(state, body);
  });
  input.value = state.filter;
  sortRows(state, headings, body);
  filterRows(state, body);
}
