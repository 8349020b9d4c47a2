// Each group's log in the report directory.
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Mask } from '../text/secrets.js';

const LOG_LIMIT = 10 * 1024 * 1024;
// Short lines count for more than their length, since each also costs a line in the job's log.
const COST_OF_A_LINE = 50;

function fileNameOf(name: string): string {
  const portable = name.replace(/[^\p{L}\p{N}.-]+/gu, '_');
  return `${portable.slice(0, 60)}.log`;
}

export class Logs {
  private readonly sizes = new Map<string, number>();
  private readonly begun = new Set<string>();

  constructor(
    private readonly dir: string,
    readonly mask: Mask,
  ) {}

  below(name: string): Logs {
    return new Logs(join(this.dir, name), this.mask);
  }

  isFull(name: string): boolean {
    return (this.sizes.get(name) ?? 0) > LOG_LIMIT;
  }

  write(name: string, text: string): void {
    const path = join(this.dir, fileNameOf(name));
    if (!this.begun.has(path)) {
      mkdirSync(this.dir, { recursive: true });
      // The directory may be that of an earlier run.
      writeFileSync(path, '');
      this.begun.add(path);
    }
    const cost = text.length + COST_OF_A_LINE * text.split('\n').length;
    this.sizes.set(name, (this.sizes.get(name) ?? 0) + cost);
    appendFileSync(path, this.mask(text));
  }
}
