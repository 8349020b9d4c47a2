// Checks whose logs are written by the test.
import { join } from 'node:path';
import { readCheck } from '../../src/read/check/directory.js';
import { findResults } from '../../src/read/find.js';
import { Sources } from '../../src/read/source-finder.js';
import { directory, type Files, inside, lines } from './files.js';

/** `kept` are the check's other files. */
export async function readLog(log: string[], checkout: Files = {}, kept: Files = {}) {
  const ending = log.at(-1)?.startsWith('Status') ? [] : ['Status: OK'];
  const files = { '00check.log': lines(...log, ...ending), ...kept };
  const out = directory(inside('grades.Rcheck', files));
  const [check] = findResults([join(out, 'grades.Rcheck')], out, out);
  return (await readCheck(check, new Sources(directory(checkout)))).side;
}
