// What Reload, Back and Forward must not lose. The browser cannot keep it, since the script draws
// each view only after the browser has looked for it.

export interface TableState {
  filter: string;
  sort?: { column: number; descends: boolean };
}

interface Memory {
  /** How far each entry of the history was scrolled, by the id in its state. */
  tops: Record<string, number | undefined>;
  overviewTop: number;
  table: TableState;
  /** For each fold of the overview, whether it is open. */
  folds: boolean[];
}

const KEY = `r-test-action ${location.pathname}`;

function recalled(): Memory | undefined {
  // A page that is opened anew starts afresh, and may be the report of another run.
  if (history.state === null) return undefined;
  try {
    return (JSON.parse(sessionStorage.getItem(KEY) ?? 'null') as Memory | null) ?? undefined;
  } catch {
    // A sandboxed frame has no storage.
    return undefined;
  }
}

export const memory: Memory = recalled() ?? {
  tops: {},
  overviewTop: 0,
  table: { filter: '' },
  folds: [],
};

export function saveMemory(): void {
  try {
    sessionStorage.setItem(KEY, JSON.stringify(memory));
  } catch {
    // Only a reload then loses its place.
  }
}

/** The id of the history's current entry. A new entry is given one. */
export function entryId(): string {
  if (typeof history.state !== 'string') history.replaceState(String(Math.random()), '');
  return history.state as string;
}
