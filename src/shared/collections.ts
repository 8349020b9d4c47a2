export type NonEmpty<T> = [T, ...T[]];

/** Map.groupBy, which Node 20 lacks. */
export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, NonEmpty<T>> {
  const groups = new Map<K, NonEmpty<T>>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** As `groupBy`, for when the keys are of no further use. */
export function groupsOf<T>(items: Iterable<T>, keyOf: (item: T) => unknown): NonEmpty<T>[] {
  return [...groupBy(items, keyOf).values()];
}

export const unique = <T>(items: Iterable<T>): T[] => [...new Set(items)];

export const uniqueBy = <T>(items: Iterable<T>, keyOf: (item: T) => unknown): T[] =>
  groupsOf(items, keyOf).map(([first]) => first);

/** Undefined if there are none, or several. */
export const onlyOne = <T>(items: T[]): T | undefined =>
  items.length === 1 ? items[0] : undefined;

export const sum = (numbers: number[]): number =>
  numbers.reduce((total, number) => total + number, 0);

/** A key made of several values, which no other values give. */
export const keyOf = (...parts: unknown[]): string => JSON.stringify(parts);

/** An order that is the same in every locale. */
export function compareText(a = '', b = ''): number {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}

/** An order by the first measure, smallest first. Each later measure breaks ties. */
export function byMeasures<T>(...measures: ((item: T) => number)[]): (a: T, b: T) => number {
  return (a, b) => measures.map((measure) => measure(a) - measure(b)).find(Boolean) ?? 0;
}

export const totalSeconds = (items: { seconds?: number }[]): number =>
  sum(items.map(({ seconds = 0 }) => seconds));
