// Starting R is most of a short pass. So a pass that is likely to be wanted starts early, and waits
// before the first line of its script.
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Settings } from '../../shared/launch/r-job.js';
import { forR } from '../../shared/launch/r-platform.js';
import { inBackground } from '../../shared/once.js';
import { GroupClock } from '../../shared/system/clock.js';
import type { Installation } from '../build/recipe.js';
import type { Suite } from './pass.js';
import type { Results } from './results.js';
import { runPass, type Selection } from './run-pass.js';

interface Standby {
  installation: Installation;
  selection: Selection;
  clock: GroupClock;
  /** R goes on when this file exists. */
  gate: string;
  running: Promise<Results>;
}

/** Work that may never be needed is done only beside the tests, and not in their place. */
export const hasSecondCore = (): boolean => availableParallelism() > 1;

export class Standbys {
  private readonly dismissal = new AbortController();
  private readonly waiting = new Set<Standby>();

  start(suite: Suite, installation: Installation, selection: Selection, settings?: Settings): void {
    const r = suite.r.until(this.dismissal.signal);
    const gate = join(r.newDirectory('gate-'), 'open');
    const gated = { ...installation, settings: { ...settings, waits_for: forR(gate) } };
    const clock = new GroupClock(Infinity);
    const running = runPass({ ...suite, r }, gated, selection, clock);
    const standby = { installation, selection, clock, gate, running };
    this.waiting.add(standby);
    // If R is killed while it waits, that says nothing about the tests.
    void inBackground(running.finally(() => this.waiting.delete(standby)));
  }

  /** Undefined if no such pass is waiting. */
  run(
    installation: Installation,
    selection: Selection,
    timeoutMinutes: number,
  ): Promise<Results> | undefined {
    const standby = [...this.waiting].find(
      (own) => own.installation === installation && isDeepStrictEqual(own.selection, selection),
    );
    if (!standby) return undefined;
    this.waiting.delete(standby);
    standby.clock.restart(timeoutMinutes * 60_000);
    writeFileSync(standby.gate, '');
    return standby.running;
  }

  /** Ends the passes whose turn has not come. */
  async dismiss(): Promise<void> {
    this.dismissal.abort();
    await Promise.allSettled([...this.waiting].map(({ running }) => running));
  }
}
