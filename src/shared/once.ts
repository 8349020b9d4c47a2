/** Work that nobody waits for yet. Its failure is left for whoever does. */
export function inBackground<T>(work: Promise<T>): Promise<T> {
  work.catch(() => undefined);
  return work;
}

/** The first call starts the work, and later ones get the same promise. */
export function once<T, A extends unknown[]>(
  start: (...args: A) => Promise<T>,
): (...args: A) => Promise<T> {
  let work: Promise<T> | undefined;
  return (...args) => {
    work ??= inBackground(start(...args));
    return work;
  };
}

/** Does not wait for work that is still going on. */
export function hasFailedAlready(work: Promise<unknown>): Promise<boolean> {
  return Promise.race([work, Promise.resolve()]).then(
    () => false,
    () => true,
  );
}
