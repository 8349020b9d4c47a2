// What the probe writes, one JSON line each. See `r/probe/events.R`.

export interface ProbePlace {
  file?: string;
  line?: number | null;
  deeper?: ProbePlace;
}

export interface Complaint {
  message: string;
  place?: ProbePlace;
  /** The two sides of a text snapshot. */
  expected?: string;
  actual?: string;
  /** The path of a file snapshot's new version. */
  snapshot?: string;
}

export type ProbeEvent =
  /** A framework was called on a directory that is skipped. */
  | { event: 'passed-over'; dir: string }
  /** A framework was called on a directory, and `matched` of its files passed the filter. */
  | { event: 'chose'; dir: string; found: number; matched: number; withheld: boolean }
  /** `offset` is how much R had printed by then. */
  | { event: 'enter'; framework: string; dir: string; offset: number }
  | { event: 'leave'; offset: number }
  | { event: 'file'; file?: string; name: string }
  /** `checks` were made outside any test; `reached` are covr's keys of code that first ran here. */
  | { event: 'file-end'; checks: number; reached?: string[] }
  | { event: 'test'; name: string; line?: number; kind: 'named' | 'code' }
  | { event: 'test-end'; checks: number }
  /** A test of one check, from start to end. */
  | { event: 'passed'; name: string; line?: number }
  /** `stops` if the rest of the file may not have run. */
  | ({ event: 'problem'; level: 'error' | 'warning'; stops?: boolean } & Complaint)
  | { event: 'skip'; reason: string; line?: number }
  | { event: 'cut-short' }
  /** The framework ended a failed run with an error, as it would have ended the script. */
  | { event: 'raised' }
  /** The statement that is about to run: of the test file if there is one, or of the script. */
  | { event: 'at'; line?: number; name?: string }
  | ({ event: 'script-error' } & Complaint)
  | { event: 'unhooked'; framework: string; version: string; functions: string[] };

export type EventOf<Name> = Extract<ProbeEvent, { event: Name }>;

/** A killed R may leave half a line. */
export function parseEvent(line: string): ProbeEvent | undefined {
  try {
    return JSON.parse(line) as ProbeEvent;
  } catch {
    return undefined;
  }
}
