// Starting R is most of a short run. So a run that may be wanted next starts on the idle core, and
// waits before the first line of its script.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { forR } from '../../shared/launch/r-platform.js';
import type { Test } from '../../shared/model.js';
import { inBackground } from '../../shared/once.js';
import type { Runnable } from './crossed-version.js';
import { runFiles, type Tested } from './trial.js';

/** The wait counts against the run's time limit. After so long, R's start matters little anyway. */
const LONGEST_WAIT_MS = 4000;

export class Standby {
  private readonly dismissal = new AbortController();
  private readonly gate: string;
  private readonly running: Promise<Test[]>;
  private readonly timer: NodeJS.Timeout;

  constructor(file: string, tested: Tested, { suite, installation }: Runnable) {
    this.gate = join(suite.r.newDirectory('gate-'), 'open');
    const waiting = {
      suite: { ...suite, r: suite.r.until(this.dismissal.signal) },
      installation: { ...installation, settings: { waits_for: forR(this.gate) } },
    };
    this.running = inBackground(runFiles([file], tested, waiting));
    this.timer = setTimeout(() => void this.dismiss(), LONGEST_WAIT_MS);
  }

  /** Undefined if it has waited too long. */
  run(): Promise<Test[]> | undefined {
    if (this.dismissal.signal.aborted) return undefined;
    clearTimeout(this.timer);
    writeFileSync(this.gate, '');
    return this.running;
  }

  async dismiss(): Promise<void> {
    clearTimeout(this.timer);
    this.dismissal.abort();
    await this.running.catch(() => undefined);
  }
}
