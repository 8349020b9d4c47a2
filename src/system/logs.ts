// Each group's log in the report directory.
import { appendFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Mask } from '../text/secrets.js';

const LOG_LIMIT = 10 * 1024 * 1024;

export class Logs {
  private readonly sizes = new Map<string, number>();

  constructor(
    private readonly dir: string,
    readonly mask: Mask,
  ) {}

  isFull(name: string): boolean {
    return (this.sizes.get(name) ?? 0) > LOG_LIMIT;
  }

  write(name: string, text: string): void {
    if (!this.sizes.has(name)) mkdirSync(this.dir, { recursive: true });
    // Short lines count for more, since each also costs a line in the job's log.
    this.sizes.set(name, (this.sizes.get(name) ?? 0) + text.length + 50 * text.split('\n').length);
    appendFileSync(
      join(this.dir, `${name.replace(/[^\p{L}\p{N}.-]+/gu, '_').slice(0, 60)}.log`),
      this.mask(text),
    );
  }
}
