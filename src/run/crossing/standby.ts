// Starting R is most of a short run. So a run that is likely to be wanted starts early, and waits
// before the first line of its script.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { forR } from '../../shared/launch/r-platform.js';
import { inBackground } from '../../shared/once.js';
import { GroupClock } from '../../shared/system/clock.js';
import type { Installation } from '../build/recipe.js';
import type { Suite } from '../suite/pass.js';
import type { Results } from '../suite/results.js';
import { runPass, type Selection } from '../suite/run-pass.js';

export class Standby {
  readonly running: Promise<Results>;
  private readonly clock = new GroupClock(Infinity);
  private readonly gate: string;
  private isWaiting = true;

  constructor(
    suite: Suite,
    installation: Installation,
    private readonly selection: Selection,
  ) {
    this.gate = join(suite.r.newDirectory('gate-'), 'open');
    const waiting = { ...installation, settings: { waits_for: forR(this.gate) } };
    // If R is killed while it waits, that says nothing about the tests.
    const running = runPass(suite, waiting, selection, this.clock).finally(() => {
      this.isWaiting = false;
    });
    this.running = inBackground(running);
  }

  isWaitingFor(selection: Selection): boolean {
    return this.isWaiting && isDeepStrictEqual(selection, this.selection);
  }

  run(timeoutMinutes: number): Promise<Results> {
    this.isWaiting = false;
    this.clock.restart(timeoutMinutes * 60_000);
    writeFileSync(this.gate, '');
    return this.running;
  }
}

/** All of a job's standbys, so that those whose turn never comes can be ended. */
export class Standbys {
  private readonly dismissal = new AbortController();
  private readonly started: Standby[] = [];

  start(suite: Suite, installation: Installation, selection: Selection): Standby {
    const r = suite.r.until(this.dismissal.signal);
    const standby = new Standby({ ...suite, r }, installation, selection);
    this.started.push(standby);
    return standby;
  }

  async dismiss(): Promise<void> {
    this.dismissal.abort();
    await Promise.allSettled(this.started.map(({ running }) => running));
  }
}
