// Which of the results that jobs have written stand. Any job works this out alike, from any copies.
import * as v from 'valibot';
import { compareText, groupsOf, keyOf, unique } from '../shared/collections.js';

const RANKS = ['failed', 'attention', 'passed'] as const;
const SHOWN_RUNS = 2;

export const labelSchema = v.object({
  /** Only for showing, where there is an `id`. */
  name: v.string(),
  /** The same for a job in each of its runs. */
  id: v.optional(v.string()),
  /** Tells apart the jobs of one attempt that have one `id`. It changes with each attempt. */
  instance: v.optional(v.string()),
  /** Which of those jobs this one is taken for, from one attempt to the next. */
  seat: v.optional(v.number()),
  commit: v.pipe(v.string(), v.regex(/^\w*$/)),
  /** It starts with the run's id. */
  order: v.array(v.number()),
  status: v.picklist(RANKS),
  /** A job that passed has still found something that a reviewer should see without a click. */
  isOpen: v.optional(v.boolean()),
  /** Markdown, as is the body. */
  headline: v.string(),
  url: v.string(),
});

export type Label = v.InferOutput<typeof labelSchema>;
export type Section = Label & { body: string };

/** The same for all attempts of a run, since a re-run of failed jobs leaves the others standing. */
export const runOf = ({ commit, order }: Label): string => keyOf(commit, order[0]);

/** The same for all copies of what one job wrote in one attempt. */
export const resultOf = ({ id, name, order, instance }: Label): string =>
  keyOf(id ?? name, order, instance);

function compareOrder(a: Label, b: Label): number {
  const longer = a.order.length > b.order.length ? a.order : b.order;
  const differences = longer.map((_, index) => (a.order[index] ?? 0) - (b.order[index] ?? 0));
  return differences.find((difference) => difference !== 0) ?? 0;
}

const worstFirst = (a: Label, b: Label): number =>
  RANKS.indexOf(a.status) - RANKS.indexOf(b.status);

/** The seat of the result that `section` most likely follows, or else an empty one. */
function seatFor(section: Section, seats: Map<number, Section>): number {
  const earlier = [...seats.values()].filter((other) => compareOrder(other, section) < 0);
  earlier.sort(worstFirst);
  // It is mostly failed jobs that are run again. In a new run, a failure is the last to give way.
  const followed = earlier.find((other) => runOf(other) === runOf(section)) ?? earlier.at(-1);
  let empty = 0;
  while (seats.has(empty)) empty++;
  return followed?.seat ?? empty;
}

/** Each result replaces one earlier result of its `id`, and never one of its own attempt. */
function seated(ofOneId: Section[]): Section[] {
  const isNew = ({ seat }: Section): number => Number(seat === undefined);
  const oldestFirst = ofOneId.toSorted((a, b) => compareOrder(a, b) || isNew(a) - isNew(b));
  const seats = new Map<number, Section>();
  for (const section of oldestFirst) {
    const holder = section.seat === undefined ? undefined : seats.get(section.seat);
    const isTaken = holder !== undefined && compareOrder(holder, section) === 0;
    const seat = (isTaken ? undefined : section.seat) ?? seatFor(section, seats);
    seats.set(seat, { ...section, seat });
  }
  return [...seats.values()];
}

/** Of the copies of a result the last stands, and keeps the seat that it was last given. */
function withoutCopies(sections: Section[]): Section[] {
  return groupsOf(sections, resultOf).map((copies) =>
    copies.reduce((earlier, later) => ({ ...later, seat: later.seat ?? earlier.seat })),
  );
}

/** The newest result of each job, of the newest runs, the most urgent first. */
export function standingSections(sections: Section[]): Section[] {
  // A section without an id is from a release that knew jobs by their names.
  const idOf = ({ id, name }: Section): string =>
    id ?? sections.find((other) => other.name === name && other.id)?.id ?? name;
  const ofEachJob = groupsOf(withoutCopies(sections), idOf).flatMap(seated);
  const newestFirst = ofEachJob.toSorted((a, b) => compareOrder(b, a));
  const runs = unique(newestFirst.map(runOf)).slice(0, SHOWN_RUNS);
  const shown = ofEachJob.filter((section) => runs.includes(runOf(section)));
  return shown.sort(
    (a, b) =>
      runs.indexOf(runOf(a)) - runs.indexOf(runOf(b)) ||
      worstFirst(a, b) ||
      compareText(a.name, b.name) ||
      compareText(resultOf(a), resultOf(b)),
  );
}
