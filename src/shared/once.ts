/** Work that nobody waits for yet. Its failure is left for whoever does. */
export function inBackground<T>(work: Promise<T>): Promise<T> {
  work.catch(() => undefined);
  return work;
}

/** The first call starts the work, and later ones get the same promise. */
export function once<T>(start: () => Promise<T>): () => Promise<T> {
  let work: Promise<T> | undefined;
  return () => {
    work ??= inBackground(start());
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
