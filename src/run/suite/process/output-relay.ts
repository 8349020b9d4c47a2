// Passes what one R process prints on to its group's log and to the user.
import { writeFileSync } from 'node:fs';
import type { Progress } from '../../../shared/progress.js';
import type { Logs } from '../../../shared/system/logs.js';
import { Tail } from '../../../shared/system/tail.js';
import { cleanLine } from '../../../shared/text/clean.js';
import { shorten } from '../../../shared/text/words.js';

const LONGEST_LINE = 4000;
const KEPT_LINES = 30;

export class OutputRelay {
  lastLines: string[] = [];
  private readonly tail: Tail;
  private hasDropped = false;

  constructor(
    readonly file: string,
    private readonly logs: Logs,
    private readonly progress: Pick<Progress, 'output'>,
    /** It changes as the process moves from group to group. */
    private readonly logName: () => string,
  ) {
    writeFileSync(file, '');
    this.tail = new Tail(file, LONGEST_LINE);
  }

  printed(): number {
    return this.tail.size();
  }

  relayUpTo(offset: number): void {
    while (!this.logs.isFull(this.logName())) {
      const lines = this.tail.read(offset);
      if (!lines) break;
      this.show(lines);
    }
    if (this.logs.isFull(this.logName())) this.keepOnlyTheEnd();
    this.tail.discardIfHuge();
  }

  close(): void {
    this.show(this.tail.rest());
    if (this.hasDropped) this.write(['[The last lines:]', ...this.lastLines]);
    this.tail.close();
  }

  private keepOnlyTheEnd(): void {
    this.tail.skipAhead();
    const lines = this.tail.read(this.tail.size());
    if (lines) this.show(lines);
  }

  private show(raw: string[]): void {
    const lines = raw.map((line) => shorten(this.logs.mask(cleanLine(line)), LONGEST_LINE));
    this.lastLines = [...this.lastLines, ...lines.slice(-KEPT_LINES)].slice(-KEPT_LINES);
    if (!this.logs.isFull(this.logName())) {
      this.write(lines);
    } else if (!this.hasDropped) {
      this.hasDropped = true;
      this.write(["[This group's output is too long. The rest is left out.]"]);
    }
  }

  private write(lines: string[]): void {
    if (lines.length > 0) this.logs.write(this.logName(), `${lines.join('\n')}\n`);
    for (const line of lines) this.progress.output(line);
  }
}
