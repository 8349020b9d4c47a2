// Starting R is most of a short run. So a run that is likely to be wanted starts on the idle core,
// and waits before the first line of its script.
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

/** If its turn never comes, it ends with all other processes of the job. */
export class Standby {
  private readonly clock = new GroupClock(Infinity);
  private readonly gate: string;
  private readonly running: Promise<Results>;
  private isTaken = false;

  constructor(
    suite: Suite,
    installation: Installation,
    private readonly selection: Selection,
  ) {
    this.gate = join(suite.r.newDirectory('gate-'), 'open');
    const waiting = { ...installation, settings: { waits_for: forR(this.gate) } };
    this.running = inBackground(runPass(suite, waiting, selection, this.clock));
  }

  isWaitingFor(selection: Selection): boolean {
    return !this.isTaken && isDeepStrictEqual(selection, this.selection);
  }

  run(timeoutMinutes: number): Promise<Results> {
    this.isTaken = true;
    this.clock.restart(timeoutMinutes * 60_000);
    writeFileSync(this.gate, '');
    return this.running;
  }
}
