// Finds the files that R code names. It reads the code as text, so it only ever words a hint.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';

const STRING = String.raw`"[^"\n]{0,500}"|'[^'\n]{0,500}'`;
// As the arguments of `file.path()`, `test_path()` and `system.file()` are.
const STRINGS_IN_A_ROW = new RegExp(String.raw`(?:${STRING})(?:\s*,\s*(?:${STRING}))*`, 'g');

export interface Code {
  /** From the package's root. */
  file: string;
  words: Set<string>;
  /** Each run of strings, split as a path. */
  paths: string[][];
}

export function readCode(file: string, text: string): Code {
  const code = text.replace(/^[ \t]*#.*/gm, '');
  const paths = (code.match(STRINGS_IN_A_ROW) ?? []).map((row) => {
    const strings = row.match(new RegExp(STRING, 'g')) ?? [];
    return strings.flatMap((string) => string.slice(1, -1).split('/'));
  });
  return { file, words: new Set(code.match(/[\w.]+/g)), paths };
}

export function namesFile({ words, paths }: Code, path: string): boolean {
  // A data set is named without its file's ending.
  if (path.startsWith('data/') && words.has(posix.parse(path).name)) return true;
  return paths.some((parts) => parts.includes(posix.basename(path)));
}

/** The files and directories under `root` that the code reaches from `dir` by going up. */
export function reachedByGoingUp({ paths }: Code, dir: string, root: string): string[] {
  return paths.flatMap((parts) => {
    const start = parts.indexOf('..');
    // Later strings may be other arguments, so the longest path that exists is the one.
    for (let end = parts.length; start >= 0 && end > start; end--) {
      const path = posix.join(dir, ...parts.slice(start, end)).replace(/\/$/, '');
      const isInside = path !== '.' && !path.startsWith('..') && !path.includes('\0');
      if (isInside && parts[end - 1] !== '..' && existsSync(join(root, path))) return [path];
    }
    return [];
  });
}
