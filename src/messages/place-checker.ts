// Checks a place against the real files, since a wrong line is worse than none.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Place } from '../model.js';

export class Places {
  private readonly lengths = new Map<string, number | undefined>();

  constructor(private readonly root: string) {}

  private lengthOf(file: string): number | undefined {
    if (!this.lengths.has(file)) {
      let length;
      try {
        length = readFileSync(join(this.root, file), 'latin1')
          .replace(/\n$/, '')
          .split('\n').length;
      } catch {
        // A test or the build made it, or it is a directory.
      }
      this.lengths.set(file, length);
    }
    return this.lengths.get(file);
  }

  /** Empty unless the file is in the package. A parser blames an unclosed brace on the line after the last. */
  check(place: { file?: string; line?: number | null } | undefined): Place {
    const { file, line } = place ?? {};
    const length =
      file === undefined || /^\/|(^|\/)\.\.(\/|$)/.test(file) ? undefined : this.lengthOf(file);
    if (length === undefined) return {};
    return line && line >= 1 && line <= length + 2
      ? { file, line: Math.min(line, length) }
      : { file };
  }
}
