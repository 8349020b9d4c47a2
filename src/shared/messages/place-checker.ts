// Checks a place against the real files, since a wrong line is worse than none.
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Place } from '../model.js';
import { sourceLines } from '../text/words.js';

const OUTSIDE_PACKAGE = /^\/|(^|\/)\.\.(\/|$)/;
/** A parser blames an unclosed brace on a line after the last. */
const LINES_PAST_END = 2;

function countLines(path: string): number | undefined {
  try {
    // A link in a fork's checkout may lead to a device that never ends.
    if (!statSync(path).isFile()) return undefined;
    const text = readFileSync(path, 'latin1');
    return sourceLines(text.replace(/(?:\r\n?|\n)$/, '')).length;
  } catch {
    // A test or the build made it, or it is a directory.
    return undefined;
  }
}

export class Places {
  private readonly lengths = new Map<string, number | undefined>();

  constructor(private readonly root: string) {}

  private lengthOf(file: string): number | undefined {
    if (!this.lengths.has(file)) this.lengths.set(file, countLines(join(this.root, file)));
    return this.lengths.get(file);
  }

  /** Empty unless the file is in the package. */
  check(place: { file?: string; line?: number | null } | undefined): Place {
    const { file, line } = place ?? {};
    if (file === undefined || OUTSIDE_PACKAGE.test(file)) return {};
    const length = this.lengthOf(file);
    if (length === undefined) return {};
    if (!line || line < 1 || line > length + LINES_PAST_END) return { file };
    return { file, line: Math.min(line, length) };
  }
}
