// Signals that end work early.
import { once } from 'node:events';

/** Fires when the job is cancelled or the user presses Ctrl-C. */
export function cancellation(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(name, () => {
      controller.abort();
    });
  }
  return controller.signal;
}

/** Fires some time after `signal` does. */
export function delayed(signal: AbortSignal, ms: number): AbortSignal {
  const controller = new AbortController();
  const abort = (): void => {
    controller.abort();
  };
  signal.addEventListener('abort', () => setTimeout(abort, ms).unref());
  return controller.signal;
}

/** A time limit that runs only while some work is being waited for. */
export class Deadline {
  private readonly controller = new AbortController();
  readonly signal = this.controller.signal;

  constructor(private readonly limitMs: number) {}

  async during<T>(work: Promise<T>): Promise<T> {
    const timer = setTimeout(() => {
      this.controller.abort();
    }, this.limitMs).unref();
    try {
      return await work;
    } finally {
      clearTimeout(timer);
    }
  }
}

/** Other steps share the work, so it is not stopped, but it is no longer waited for. */
export async function untilAborted<Result>(
  work: Promise<Result>,
  signal: AbortSignal,
): Promise<Result> {
  signal.throwIfAborted();
  await Promise.race([work, once(signal, 'abort')]);
  signal.throwIfAborted();
  return work;
}
