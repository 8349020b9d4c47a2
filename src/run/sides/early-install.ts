// What is made ready of the base while the head is being tested.
import { touchesCodeAndTests } from '../crossing/edits.js';
import { hasSecondCore } from '../suite/standbys.js';
import type { Workplace } from './perform.js';

/**
 * The base's plain build is needed for crossing, and for a failure of the head unless the base's
 * whole suite runs. With the base cached the other core is idle, so it is made just in case.
 */
export async function installBaseEarly(place: Workplace, hasFailed: boolean): Promise<void> {
  const { facts, head, store } = place;
  if (facts.base !== 'changed' || (!facts.comparesSuites && !hasFailed)) return;
  const base = await place.openBase();
  if (base.refusal) return;
  const willRun = facts.comparesSuites && !store.find(base);
  if (hasFailed && !willRun) {
    void base.installPlain();
    void base.readTests();
  }
  if (hasFailed || !hasSecondCore()) return;

  const mayCross = place.crosses && touchesCodeAndTests(facts.changes, head, base);
  const willCross = mayCross && (await place.readEdits()).changesCode;
  if (willCross) void place.prepareNewTests();
  await head.installPlain();
  if (!willRun && !willCross) void base.installPlain({ isSpare: true });
}
