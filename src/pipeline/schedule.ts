// When each side's tests run.
import type { Selection } from '../suite/run-pass.js';
import type { Base } from './base.js';
import { workersPerSide } from './decisions.js';
import type { Head } from './head.js';

export interface Pace extends Pick<Selection, 'longest' | 'watched'> {
  retries: number;
  parallel: boolean;
}

/** Without `parallel` the base waits for the head, because both may use one database or port. */
export async function testBothSides(
  head: Head,
  startingBase: Promise<Base>,
  { parallel, longest, watched, retries }: Pace,
  cancelled: AbortSignal,
): Promise<void> {
  const together = parallel && (await startingBase).willRun;
  const selection = { workers: workersPerSide(parallel, together ? 2 : 1), longest };
  const testHead = (): Promise<void> => head.test({ ...selection, watched });
  const testBase = async (): Promise<void> => (await startingBase).test(selection);

  if (together) await Promise.all([testBase(), testHead()]);
  else await testHead();
  if (head.installs && head.hasFailures) (await startingBase).expectFailures();
  await head.confirm(retries);
  if (!head.installs || cancelled.aborted) return;
  if (!together) await testBase();
  await (await startingBase).confirm();
}
