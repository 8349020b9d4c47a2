// Which of the package's directories a check ran. `--test-dir` names another than `tests`.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { Found } from '../found.js';
import { readLines } from '../log-lines.js';

const NAMES_DIRECTORY = /^\* checking (?:tests|for unstated dependencies) in '(.{1,500})' \.\.\./;
const OUTSIDE_PACKAGE = /^(?:\/|\.\.?(?:\/|$)|[A-Za-z]:)/;

/** A script's log may be named by itself, and still lie in its check's directory. */
export function testDirOf({ kind, path }: Found): string {
  const log = join(path, kind === 'check' ? '' : '../..', '00check.log');
  for (const line of existsSync(log) ? readLines(log) : []) {
    const named = NAMES_DIRECTORY.exec(line)?.[1];
    if (named === undefined) continue;
    const dir = posix.normalize(named.replaceAll('\\', '/')).replace(/(?<=.)\/$/, '');
    return OUTSIDE_PACKAGE.test(dir) ? 'tests' : dir;
  }
  return 'tests';
}
