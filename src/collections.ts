/** Map.groupBy, which Node 20 lacks. */
export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, [T, ...T[]]> {
  const groups = new Map<K, [T, ...T[]]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export const unique = <T>(items: Iterable<T>): T[] => [...new Set(items)];

export const uniqueBy = <T>(items: Iterable<T>, keyOf: (item: T) => unknown): T[] =>
  [...groupBy(items, keyOf).values()].map(([first]) => first);

export const sum = (numbers: number[]): number =>
  numbers.reduce((total, number) => total + number, 0);

/** A key made of several values, which no other values give. */
export const keyOf = (...parts: unknown[]): string => JSON.stringify(parts);

/** An order that is the same in every locale. */
export const compareText = (a = '', b = ''): number => (a < b ? -1 : Number(a > b));
